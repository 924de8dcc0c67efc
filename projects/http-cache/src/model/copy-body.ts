type Members = Record<string, unknown>;

/** Deeper than this, a body is either unusual or has a cycle. */
const MAX_RECURSION = 100;

/**
 * A deep, unfrozen copy of a body, several times faster than `structuredClone`. Unlike that, it
 * keeps the classes that an inner interceptor may have put there, and takes any depth.
 *
 * It first treats the body as a shallow tree. Failing that it starts again with `copies`, a slower
 * way that needs no call stack and copies each object once.
 */
export function copyBody<T>(body: T, copies?: Map<object, object>): T {
  let depth = 0;
  let isTooDeep = false;
  const copyOf = (value: unknown): unknown => {
    if (!value || typeof value !== 'object' || isTooDeep) return value;
    const copy = copies?.get(value) ?? shallowCopy(value);
    if (copies) copies.set(value, copy);
    else if (depth++ > MAX_RECURSION) isTooDeep = true;
    else {
      copyMembers(copy, value, copyOf);
      depth--;
    }
    return copy;
  };

  const root = copyOf(body) as T;
  // A Map's iterator also visits what is added meanwhile, so this is the work list as well.
  copies?.forEach((copy, original) => copyMembers(copy, original, copyOf));
  return isTooDeep ? copyBody(body, new Map()) : root;
}

function shallowCopy(value: object): object {
  if (Array.isArray(value)) return value.slice();
  // False also for an object with a member of that name, which an assignment would not copy.
  if ((value as Members)['__proto__'] === Object.prototype) return Object.assign({}, value);
  if (value instanceof Date) return new Date(value);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return structuredClone(value);
  const prototype = Object.getPrototypeOf(value) as object | null;
  // A Blob, or an instance that shows no members, keeps its state where no copy can reach.
  if (value instanceof Blob || (prototype && !Object.keys(value).length)) return value;
  return Object.setPrototypeOf(Object.assign(Object.create(null), value), prototype);
}

function copyMembers(copy: object, original: object, copyOf: (value: unknown) => unknown): void {
  if (Array.isArray(copy)) {
    for (let index = 0; index < copy.length; index++) {
      if (typeof copy[index] === 'object') copy[index] = copyOf(copy[index]);
    }
  } else if (copy instanceof Map) {
    (original as typeof copy).forEach((value, key) => copy.set(copyOf(key), copyOf(value)));
  } else if (copy instanceof Set) {
    (original as typeof copy).forEach((value) => copy.add(copyOf(value)));
  } else if (copy !== original && !ArrayBuffer.isView(copy)) {
    for (const name in copy) {
      const value = (copy as Members)[name];
      if (typeof value === 'object') (copy as Members)[name] = copyOf(value);
    }
  }
}
