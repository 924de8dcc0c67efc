type Container = Record<string, unknown>;

/** Deeper than this, a value is either unusual or has a cycle. */
const MAX_RECURSION = 100;

/** A container of the result, whose members may still give way to those of its predecessor. */
type Pair = readonly [old: Container, copy: Container];

/**
 * A value equal to `next` that reuses every equal part of `previous`, each in one place at most.
 * Neither is changed. It takes linear time, at any depth.
 *
 * Arrays, plain objects and dates are compared by content, and all else by identity. The order of
 * an object's members counts, since a template can show it. A value with a cycle shares nothing.
 */
export function shareStructure<T>(previous: unknown, next: T): T {
  if (isEqual(previous, next)) return previous as T;
  const shapes = new Shapes();
  if (!shapes.learn(previous) || !shapes.learn(next)) return next;

  let level: Pair[] = [];
  const merge = (old: unknown, value: unknown): unknown => {
    if (shapes.of(old) === shapes.of(value)) return old;
    if (!isContainer(value)) return value;
    const copy = Array.isArray(value) ? value.slice() : { ...value };
    if (!Object.getPrototypeOf(value)) Object.setPrototypeOf(copy, null);
    level.push([isContainer(old) ? old : {}, copy as Container]);
    return copy;
  };

  const result = merge(previous, next) as T;
  while (level.length) {
    const pairs = level;
    level = [];
    const lists: [unknown[], unknown[]][] = [];
    for (const [old, copy] of pairs) {
      if (Array.isArray(copy)) lists.push([Array.isArray(old) ? old : [], copy]);
      else {
        for (const name of Object.keys(copy)) {
          if (Object.hasOwn(old, name)) copy[name] = merge(old[name], copy[name]);
        }
      }
    }
    mergeItems(lists, shapes, merge);
  }
  return result;
}

/** Takes all arrays of one depth at once, since an item may move to another page or column. */
function mergeItems(
  lists: readonly [old: unknown[], copy: unknown[]][],
  shapes: Shapes,
  merge: (old: unknown, value: unknown) => unknown,
): void {
  const stays = (a: unknown, b: unknown): boolean => shapes.of(a) === shapes.of(b);
  const displaced = lists.map(([old, copy]) =>
    old.filter((item, index) => isObject(item) && !stays(item, copy[index])),
  );
  const used = new Set<unknown>();
  /** Gives a function that hands out each unused item of a key once, the first one first. */
  const pool = (items: unknown[], keyOf: (item: unknown) => unknown) => {
    const byKey = new Map<unknown, unknown[]>();
    for (const item of items.filter((item) => !used.has(item)).reverse()) {
      const key = keyOf(item);
      if (!byKey.get(key)?.push(item)) byKey.set(key, [item]);
    }
    return (like: unknown): unknown => {
      const item = byKey.get(keyOf(like))?.pop();
      used.add(item);
      return item;
    };
  };

  const takeEqual = pool(displaced.flat(), (item) => shapes.of(item));
  const changed = lists.map(([old, copy]) => {
    const indexes: number[] = [];
    copy.forEach((item, index) => {
      if (!isObject(item)) return;
      const equal = stays(old[index], item) ? old[index] : takeEqual(item);
      if (equal) copy[index] = equal;
      else indexes.push(index);
    });
    return indexes;
  });

  // An item that has changed keeps the equal parts of the one with its `id`, or else of the next.
  lists.forEach(([, copy], list) => {
    const takeEarlier = pool(displaced[list], (item) => (item as Container)['id']);
    for (const index of changed[list]) copy[index] = merge(takeEarlier(copy[index]), copy[index]);
  });
}

/** Numbers values so that exactly the equal ones have the same number. */
class Shapes {
  readonly #byValue = new Map<unknown, number>();
  readonly #byContent = new Map<string, number>();
  #count = 0;

  /** A container must have been learnt. */
  of(value: unknown): number {
    if (isDate(value)) return this.#number(this.#byContent, `date ${+value}`);
    // A Map takes -0 for 0.
    return Object.is(value, -0) ? -1 : this.#number(this.#byValue, value);
  }

  /** Numbers every container in the value, the innermost first. Gives `false` for a cycle. */
  learn(root: unknown): boolean {
    const isNew = (value: unknown): value is Container =>
      isContainer(value) && !this.#byValue.has(value);
    const stack = [root].filter(isNew);
    const open = new Set<unknown>();
    while (stack.length) {
      const container = stack.at(-1)!;
      if (!this.#byValue.has(container) && !open.has(container)) {
        open.add(container);
        for (const member of Object.values(container)) {
          if (!isNew(member)) continue;
          if (open.has(member)) return false;
          stack.push(member);
        }
      } else {
        stack.pop();
        if (open.delete(container)) this.#describe(container);
      }
    }
    return true;
  }

  #describe(container: Container): void {
    const kind = Array.isArray(container) ? container.length : !Object.getPrototypeOf(container);
    let content = `${kind}`;
    for (const name of Object.keys(container)) {
      content += ` ${this.of(name)}:${this.of(container[name])}`;
    }
    this.#byValue.set(container, this.#number(this.#byContent, content));
  }

  #number<Key>(numbers: Map<Key, number>, key: Key): number {
    if (!numbers.has(key)) numbers.set(key, this.#count++);
    return numbers.get(key)!;
  }
}

/** The quick way for a refresh that changes nothing. It gives `false` beyond `depth`. */
export function isEqual(a: unknown, b: unknown, depth = MAX_RECURSION): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || !depth) return false;
  const prototype: unknown = Object.getPrototypeOf(b);
  if (prototype !== Object.getPrototypeOf(a)) return false;
  if (prototype === Array.prototype) {
    const length = b['length'] as number;
    if (length !== a['length']) return false;
    for (let index = 0; index < length; index++) {
      if (!isEqual(a[index], b[index], depth - 1)) return false;
    }
    return true;
  }
  if (prototype && prototype !== Object.prototype) return isDate(b) && Object.is(+b, +a);
  const names = Object.keys(a);
  let index = 0;
  for (const name in b) {
    if (name !== names[index++] || !isEqual(a[name], b[name], depth - 1)) return false;
  }
  return index === names.length;
}

function isObject(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

function isDate(value: unknown): value is Date {
  return isObject(value) && Object.getPrototypeOf(value) === Date.prototype;
}

/** An instance of a class may have state that cannot be seen, so it is none. */
function isContainer(value: unknown): value is Container {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === Array.prototype || !prototype;
}
