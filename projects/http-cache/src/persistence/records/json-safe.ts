/** `JSON.stringify` recurses, and overflows the stack somewhere beyond this depth. */
const MAX_DEPTH = 1000;

/** JSON that `JSON.parse` turns back into the same value, or `undefined` if there is none. */
export function toSafeJson(value: unknown): string | undefined {
  try {
    return spellOut(value, []) ?? JSON.stringify(value);
  } catch {
    return undefined; // It is not plain data, a getter threw, or the stack ran out.
  }
}

/**
 * The JSON of a value in which `JSON.stringify` would change a number that `JSON.parse` can give:
 * `-0` or an infinity. It is `undefined` for other plain data, and throws for anything else.
 */
function spellOut(value: unknown, ancestors: object[]): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (Object.is(value, -0)) return '-0';
  if (Number.isFinite(value)) return undefined;
  if (value === Infinity || value === -Infinity) return `${Math.sign(value)}e999`;

  const object = value as object;
  const members = Object.values(object);
  const isUnusual = ancestors.length >= MAX_DEPTH || ancestors.includes(object);
  if (isUnusual || !isPlain(object, members.length)) throw new TypeError();
  ancestors.push(object);
  const texts = members.map((member) => spellOut(member, ancestors));
  ancestors.pop();
  if (!texts.some(Boolean)) return undefined;

  const parts = texts.map((text, index) => text ?? JSON.stringify(members[index]));
  if (Array.isArray(object)) return `[${parts}]`;
  return `{${Object.keys(object).map((name, index) => `${JSON.stringify(name)}:${parts[index]}`)}}`;
}

/** No class, no hole, and no property that JSON skips, such as a symbol or the name in an array. */
function isPlain(object: object, members: number): boolean {
  const keys = Reflect.ownKeys(object);
  const prototype: unknown = Object.getPrototypeOf(object);
  if (!Array.isArray(object)) return prototype === Object.prototype && keys.length === members;
  // Elements are listed first, so `length` is the last key only if they are all there is.
  return (
    prototype === Array.prototype &&
    members === object.length &&
    keys.length === members + 1 &&
    keys[members] === 'length'
  );
}
