/** `JSON.stringify` recurses, and overflows the stack somewhere beyond this depth. */
const MAX_DEPTH = 1000;

/** Whether the value would come back the same from `JSON.stringify` and `JSON.parse`. */
export function isJsonSafe(value: unknown): boolean {
  try {
    return isSafe(value, []);
  } catch {
    return false; // A getter threw or the stack ran out, as would happen in JSON.stringify.
  }
}

function isSafe(value: unknown, ancestors: object[]): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return false;
  if (ancestors.length >= MAX_DEPTH || ancestors.includes(value)) return false;

  const members = Object.values(value);
  if (!(Array.isArray(value) ? isPlainArray : isPlainObject)(value, members.length)) return false;
  ancestors.push(value);
  for (const member of members) if (!isSafe(member, ancestors)) return false;
  ancestors.pop();
  return true;
}

/** No subclass, no hole, and no property but the elements and `length`. */
function isPlainArray(array: object, members: number): boolean {
  const keys = Reflect.ownKeys(array);
  return (
    Object.getPrototypeOf(array) === Array.prototype &&
    members === (array as unknown[]).length &&
    // Elements are listed first, so this is the last key only if they are all there is.
    keys[members] === 'length' &&
    keys.length === members + 1
  );
}

/** No class, and no property that JSON skips for being a symbol or not enumerable. */
function isPlainObject(object: object, members: number): boolean {
  return (
    Object.getPrototypeOf(object) === Object.prototype && Reflect.ownKeys(object).length === members
  );
}
