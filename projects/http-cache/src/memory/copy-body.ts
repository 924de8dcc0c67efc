type Container = Record<string, unknown>;

/**
 * A deep, unfrozen copy of a body, several times faster than `structuredClone`. Unlike that, it
 * keeps the classes that an inner interceptor may have put there, and needs no call stack.
 */
export function copyBody<T>(body: T): T {
  const copies = new Map<object, unknown>();
  const copyOf = (value: unknown): unknown => {
    if (!value || typeof value !== 'object') return value;
    let copy = copies.get(value);
    if (!copy) copies.set(value, (copy = shallowCopy(value)));
    return copy;
  };

  const root = copyOf(body) as T;
  // A Map's iterator also visits what is added meanwhile, so this is the work list as well.
  copies.forEach((copy, original) => {
    if (copy === original || ArrayBuffer.isView(copy)) return;
    if (Array.isArray(copy)) {
      for (let index = 0; index < copy.length; index++) copy[index] = copyOf(copy[index]);
    } else if (copy instanceof Map) {
      (original as typeof copy).forEach((value, key) => copy.set(copyOf(key), copyOf(value)));
    } else if (copy instanceof Set) {
      (original as typeof copy).forEach((value) => copy.add(copyOf(value)));
    } else {
      for (const name in copy as Container) {
        const value = (copy as Container)[name];
        // The copy already owns a member named `__proto__`, so this cannot set its prototype.
        if (typeof value === 'object') (copy as Container)[name] = copyOf(value);
      }
    }
  });
  return root;
}

function shallowCopy(value: object): object {
  if (Array.isArray(value)) return value.slice();
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype) return { ...value };
  if (value instanceof Date) return new Date(value);
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return structuredClone(value);
  // An instance that shows no members, such as a Blob, keeps its state where no copy can reach.
  const isOpaque = prototype && !Object.keys(value).length;
  return isOpaque ? value : Object.setPrototypeOf({ ...value }, prototype);
}
