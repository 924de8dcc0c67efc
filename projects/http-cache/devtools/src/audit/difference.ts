/** The first place at which two bodies differ, and what each has there. */
export interface Difference {
  /** Such as `posts[0].likes`. It is empty for the body as a whole; in binary data it ends in a byte's index. */
  readonly path: string;
  readonly cached: unknown;
  readonly actual: unknown;
}

type Members = Record<string, unknown>;

/**
 * Compares two bodies in reading order. It uses no call stack and visits each pair of objects once,
 * so that it takes any depth, and the cycles that an inner interceptor may have made.
 */
export async function firstDifference(
  cached: unknown,
  actual: unknown,
  ignored: readonly string[] = [],
): Promise<Difference | undefined> {
  const visited = new Map<object, Set<object>>();
  const stack: Iterator<Difference, void>[] = [[{ path: '', cached, actual }].values()];
  while (stack.length) {
    const { done, value: place } = stack.at(-1)!.next();
    if (done) {
      stack.pop();
      continue;
    }

    const { path, cached, actual } = place;
    if (cached === actual || Object.is(cached, actual)) continue;
    if (!isObject(cached) || !isObject(actual) || kindOf(cached) !== kindOf(actual)) return place;
    const partners = visited.get(cached) ?? new Set();
    if (partners.has(actual)) continue;
    visited.set(cached, partners.add(actual));

    if (cached instanceof Date) {
      if (!Object.is(Number(cached), Number(actual))) return place;
    } else if (isBinary(cached) && isBinary(actual)) {
      stack.push(items(path, await bytesOf(cached), await bytesOf(actual)));
    } else if (isIterable(cached) && isIterable(actual)) {
      stack.push(items(path, [...cached], [...actual]));
    } else {
      stack.push(members(path, cached as Members, actual as Members, ignored));
    }
  }
  return undefined;
}

function* items(
  path: string,
  cached: ArrayLike<unknown>,
  actual: ArrayLike<unknown>,
): Generator<Difference, void> {
  for (let index = 0; index < Math.max(cached.length, actual.length); index++) {
    if (cached[index] !== actual[index]) {
      yield { path: `${path}[${index}]`, cached: cached[index], actual: actual[index] };
    }
  }
}

function* members(
  path: string,
  cached: Members,
  actual: Members,
  ignored: readonly string[],
): Generator<Difference, void> {
  for (const name of new Set([...Object.keys(cached), ...Object.keys(actual)])) {
    if (ignored.includes(name)) continue;
    yield {
      path: path + stepTo(name, !path),
      cached: own(cached, name),
      actual: own(actual, name),
    };
  }
}

function stepTo(name: string, isFirst: boolean): string {
  if (!/^[a-z_$][\w$]*$/i.test(name)) return `[${JSON.stringify(name)}]`;
  return isFirst ? name : `.${name}`;
}

function own(members: Members, name: string): unknown {
  return Object.hasOwn(members, name) ? members[name] : undefined;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The built-in type. It leaves out the app's classes, which a storage does not keep. */
function kindOf(value: object): string {
  return Object.prototype.toString.call(value);
}

function isIterable(value: object): value is Iterable<unknown> {
  return Symbol.iterator in value;
}

function isBinary(value: object): value is Blob | ArrayBuffer {
  return value instanceof Blob || value instanceof ArrayBuffer;
}

async function bytesOf(data: Blob | ArrayBuffer): Promise<Uint8Array> {
  return new Uint8Array(data instanceof Blob ? await data.arrayBuffer() : data);
}
