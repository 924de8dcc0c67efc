const SLOT_BYTES = 8;
/** Most bodies are small trees, so the cost of looking out for cycles starts only this far in. */
const OBJECTS_BEFORE_CYCLE_CHECK = 1000;

/** Roughly the bytes that a body holds on to: one per character, and a slot per value. */
export function estimateSize(body: unknown): number {
  const objects: object[] = [];
  let seen: Set<object> | undefined;
  let size = 0;
  const count = (value: unknown): void => {
    size += SLOT_BYTES;
    if (typeof value === 'string') size += value.length;
    else if (value && typeof value === 'object' && !seen?.has(value)) {
      seen?.add(value);
      if (objects.push(value) === OBJECTS_BEFORE_CYCLE_CHECK) seen = new Set(objects);
    }
  };

  count(body);
  for (const object of objects) {
    if (Array.isArray(object)) object.forEach(count);
    else if (object.constructor === Object) countMembers(object, count);
    else if (object instanceof Blob) size += object.size;
    else if (object instanceof ArrayBuffer || ArrayBuffer.isView(object)) size += object.byteLength;
    else if (object instanceof Map || object instanceof Set) object.forEach(count);
    else countMembers(object, count);
  }
  return size;
}

function countMembers(object: object, count: (value: unknown) => void): void {
  for (const name in object) count((object as Record<string, unknown>)[name]);
}
