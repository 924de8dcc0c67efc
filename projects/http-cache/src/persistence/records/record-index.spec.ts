import { RecordIndex } from './record-index';

describe('the index', () => {
  it("stays bounded, however many writes fail or are another tab's", () => {
    const index = new RecordIndex();
    for (let index = 0; index < 30_000; index++) index.doubt(`${index}`);
    expect(index.count).toBe(20_000);
  });
});
