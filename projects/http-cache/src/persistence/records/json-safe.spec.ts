import { ɵrun as run } from 'ngx-http-cache/storage';
import { toSafeJson } from './json-safe';

const json = (value: unknown) => run(toSafeJson(value)) as string | undefined;

describe('toSafeJson', () => {
  it('gives text that parses to the same', () => {
    const shared = { a: 1 };
    const parsed = [
      '{"__proto__":1}',
      '-0.0',
      '{"a":[1,[],{"\\"":-0.0,"b":null}],"__proto__":{"c":[1e999,"x",-1e400]},"d":"\\ud800\\n"}',
    ].map((text) => JSON.parse(text));
    for (const value of [null, 0, '', false, [], [shared, shared], ...parsed]) {
      expect(JSON.parse(json(value)!)).toEqual(value);
    }
  });

  it('refuses what JSON would change or choke on', () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    const values = {
      undefined: { a: undefined },
      notANumber: [NaN],
      function: [() => 1],
      bigint: 1n,
      date: { at: new Date() },
      hole: new Array(1),
      extraProperty: Object.assign([1], { a: 1 }),
      symbol: { [Symbol()]: 1 },
      cycle,
      hiddenCycle: Object.assign(new Date(), { cycle }),
    };
    expect(Object.keys(values).filter((name) => json(values[name]))).toEqual([]);
  });
});
