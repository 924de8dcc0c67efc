import fc from 'fast-check';
import { firstDifference } from './difference';

function nested(depth: number, leaf: unknown) {
  let body = leaf;
  for (let level = 0; level < depth; level++) body = [body];
  return body;
}

describe('firstDifference', () => {
  const bytes = (...values: number[]) => new Uint8Array(values).buffer;

  const cases: [string, unknown, unknown, [string, unknown, unknown]][] = [
    ['text', 'a', 'b', ['', 'a', 'b']],
    [
      'the first of two members',
      { a: [{ b: 1 }], c: 1 },
      { c: 2, a: [{ b: 2 }] },
      ['a[0].b', 1, 2],
    ],
    ['a new item', [1], [1, 2], ['[1]', undefined, 2]],
    ['a lost member', { a: null }, {}, ['a', null, undefined]],
    ['a member named as a built-in one', {}, { constructor: 1 }, ['constructor', undefined, 1]],
    ['an odd name', { 'a.b': 1 }, { 'a.b': 2 }, ['["a.b"]', 1, 2]],
    ['an array and an object', [], {}, ['', [], {}]],
    ['dates', [new Date(1)], [new Date(2)], ['[0]', new Date(1), new Date(2)]],
    ['maps', new Map([['a', 1]]), new Map([['a', 2]]), ['[0][1]', 1, 2]],
    ['buffers', bytes(1, 2), bytes(1, 3), ['[1]', 2, 3]],
    ['blobs of one size', new Blob(['ab']), new Blob(['ac']), ['[1]', 98, 99]],
    ['a longer blob', new Blob(['a']), new Blob(['ab']), ['[1]', undefined, 98]],
  ];
  for (const [name, one, other, [path, cached, actual]] of cases) {
    it(`finds it in ${name}`, async () => {
      expect(await firstDifference(one, other)).toEqual({ path, cached, actual });
    });
  }

  it('finds none between equal values that JSON has no form for', async () => {
    const body = () => [NaN, 1n, new Date(NaN), new Set([{}]), bytes(1), new Blob(['a'])];
    expect(await firstDifference(body(), body())).toBeUndefined();
  });

  it('takes any depth', async () => {
    const difference = await firstDifference(nested(50_000, 1), nested(50_000, 2));
    expect([difference!.path.length, difference!.actual]).toEqual([150_000, 2]);
  });

  it('takes cycles', async () => {
    const ring = (value: number) => {
      const node = { next: {}, value };
      return Object.assign(node, { next: node });
    };
    expect(await firstDifference(ring(1), ring(1))).toBeUndefined();
    expect((await firstDifference(ring(1), ring(2)))!.path).toBe('value');
  });

  it('finds one exactly when two JSON values are unequal', async () => {
    const json = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.stringify(value));
    await fc.assert(
      fc.asyncProperty(json, json, async (one, other) => {
        expect(await firstDifference(JSON.parse(one), JSON.parse(one))).toBeUndefined();
        expect(!(await firstDifference(JSON.parse(one), JSON.parse(other)))).toBe(one === other);
      }),
      { seed: 1 },
    );
  });
});
