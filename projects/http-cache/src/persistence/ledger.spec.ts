import { Ledger } from './ledger';

describe('the ledger', () => {
  it("stays bounded, however many writes fail or are another tab's", () => {
    const ledger = new Ledger();
    for (let index = 0; index < 30_000; index++) ledger.doubt(`${index}`);
    expect(ledger.count).toBe(20_000);
  });
});
