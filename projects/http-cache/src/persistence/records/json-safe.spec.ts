import { isJsonSafe } from './json-safe';

describe('isJsonSafe', () => {
  it('accepts what comes back the same', () => {
    const shared = { a: 1 };
    for (const value of [null, 0, '', false, [], [shared, shared], JSON.parse('{"__proto__":1}')]) {
      expect(isJsonSafe(value)).withContext(JSON.stringify(value)).toBeTrue();
    }
  });

  it('refuses what JSON would change or choke on', () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    const values = {
      undefined: { a: undefined },
      negativeZero: -0,
      infinite: [Infinity],
      bigint: 1n,
      date: { at: new Date() },
      hole: new Array(1),
      extraProperty: Object.assign([1], { a: 1 }),
      symbol: { [Symbol()]: 1 },
      cycle,
      deep: JSON.parse('['.repeat(2000) + ']'.repeat(2000)),
    };
    expect(Object.keys(values).filter((name) => isJsonSafe(values[name]))).toEqual([]);
  });
});
