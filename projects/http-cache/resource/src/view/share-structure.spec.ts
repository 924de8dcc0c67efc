import fc from 'fast-check';
import { shareStructure } from './share-structure';

const copy = (value) => structuredClone(value);

/** Few names and leaves, so that two values have much in common. */
const { value: json } = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(0, -0, 1, '1', '', null, true),
    fc.array(tie('value'), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.constantFrom('id', 'a', '0', 'length', '__proto__'), tie('value')), {
        maxLength: 3,
      })
      .map(Object.fromEntries),
  ),
}));

const text = (value) => JSON.stringify(value, (_, each) => (Object.is(each, -0) ? '-0' : each));

function objectsIn(value): object[] {
  return value && typeof value === 'object'
    ? [value, ...Object.values(value).flatMap(objectsIn)]
    : [];
}

describe('shareStructure', () => {
  it('gives the new value, with no object in two places, and changes neither input', () => {
    const property = fc.property(json, json, (previous, next) => {
      const before = [text(previous), text(next)];
      const result = shareStructure(previous, next);
      const objects = objectsIn(result);
      return (
        text(result) === before[1] &&
        new Set(objects).size === objects.length &&
        objects.every((each) =>
          [Object.prototype, Array.prototype].includes(Object.getPrototypeOf(each)),
        ) &&
        `${[text(previous), text(next)]}` === `${before}` &&
        Object.is(result, previous) === (before[0] === before[1])
      );
    });
    expect(fc.check(property, { seed: 12, numRuns: 3000 }).counterexample).toBeNull();
  });

  it('reuses every item that is left, wherever it has moved', () => {
    const lists = fc
      .array(
        json.map((each) => ({ each })),
        { maxLength: 8 },
      )
      .chain((rows) => fc.tuple(fc.constant(rows), fc.shuffledSubarray(rows), fc.nat(8)));
    const property = fc.property(lists, ([rows, kept, place]) => {
      const next = copy(kept);
      next.splice(place, 0, { isNew: true });
      const result = shareStructure({ rows }, { rows: next }).rows;
      return result.filter((row) => !rows.includes(row)).length === 1;
    });
    expect(fc.check(property, { seed: 12, numRuns: 500 }).counterexample).toBeNull();
  });

  it('keeps the equal parts of an item that has both changed and moved', () => {
    const previous = [1, 2].map((id) => ({ id, likes: 0, author: { id } }));
    const result = shareStructure(
      previous,
      [2, 1].map((id) => ({ id, likes: 1, author: { id } })),
    );
    expect(result[0].author).toBe(previous[1].author);
  });

  it('follows an item into another array', () => {
    const previous = { todo: [{ id: 1 }], done: [] };
    expect(shareStructure(previous, { todo: [], done: [{ id: 1 }] }).done[0]).toBe(
      previous.todo[0],
    );
  });

  it('takes a new order of members for a change', () => {
    expect(Object.keys(shareStructure({ a: 1, b: 2 }, { b: 2, a: 1 }))).toEqual(['b', 'a']);
  });

  it('takes any depth, and looks at each member a bounded number of times', () => {
    const depth = 20_000;
    let reads = 0;
    const nest = (leaf) => {
      let value = leaf;
      for (let level = 0; level < depth; level++) {
        const inner = value;
        value = [
          {
            get inner() {
              return (reads++, inner);
            },
          },
        ];
      }
      return value;
    };
    const previous = nest(1);
    expect(shareStructure(previous, nest(1)) === previous).toBeTrue();
    let changed = shareStructure(previous, nest(2));
    expect(reads).toBeLessThan(20 * depth);
    while (Array.isArray(changed)) changed = changed[0].inner;
    expect(changed).toBe(2);
  });

  it('compares dates by their time, and what it cannot see into by identity', () => {
    class Secret {
      readonly #value: number;
      constructor(value: number) {
        this.#value = value;
      }
      get value() {
        return this.#value;
      }
    }
    const make = (n: number) => ({
      same: new Date(0),
      date: new Date(n),
      secret: new Secret(n),
      map: new Map([[0, n]]),
      blob: new Blob([`${n}`]),
    });
    const [previous, next] = [make(1), make(2)];
    const result = shareStructure(previous, next);
    expect(result.same).toBe(previous.same);
    for (const name of ['date', 'secret', 'map', 'blob']) expect(result[name]).toBe(next[name]);
    expect(shareStructure([new Secret(1)], [new Secret(2)])[0].value).toBe(2);
  });

  it('leaves a value with a cycle as it is', () => {
    const ring = () => {
      const node = { next: [] as unknown[] };
      node.next.push(node, node);
      return node;
    };
    const next = ring();
    expect(shareStructure(ring(), next) === next).toBeTrue();
  });
});
