const SLOT_BYTES = 8;
/** Deeper than this, a body is either unusual or has a cycle. */
const MAX_RECURSION = 100;

/**
 * Roughly the bytes that a body holds on to: one per character, and a slot per value.
 *
 * Like `copyBody`, it first treats the body as a shallow tree. Failing that it starts again with
 * `seen`, a slower way that needs no call stack and counts each object once.
 */
export function estimateSize(body: unknown, seen?: Set<object>): number {
  let size = 0;
  let depth = 0;
  let isTooDeep = false;
  const count = (value: unknown): void => {
    size += SLOT_BYTES;
    if (typeof value === 'string') size += value.length;
    else if (!value || typeof value !== 'object' || isTooDeep) return;
    else if (seen) seen.add(value);
    else if (depth++ > MAX_RECURSION) isTooDeep = true;
    else {
      countContent(value);
      depth--;
    }
  };
  const countContent = (object: object): void => {
    if (Array.isArray(object)) object.forEach(count);
    else if (object.constructor === Object) countMembers(object, count);
    else if (object instanceof Blob) size += object.size;
    else if (object instanceof ArrayBuffer || ArrayBuffer.isView(object)) size += object.byteLength;
    else if (object instanceof Map || object instanceof Set) object.forEach(count);
    else countMembers(object, count);
  };

  count(body);
  seen?.forEach(countContent);
  return isTooDeep ? estimateSize(body, new Set()) : size;
}

function countMembers(object: object, count: (value: unknown) => void): void {
  for (const name in object) count((object as Record<string, unknown>)[name]);
}
