import { RecordIndex } from './record-index';

describe('the index', () => {
  it("stays bounded, however many writes fail or are another tab's", () => {
    const index = new RecordIndex();
    for (let name = 0; name < 30_000; name++) index.doubt(`${name}`);
    expect(index.count).toBe(20_000);
  });
});
