/**
 * `JSON.stringify` that throws where it would change the data. It does leave out members that are
 * `undefined`, since optional properties mean the same either way.
 */
export function plainJson(value: unknown): string | undefined {
  return JSON.stringify(value, function (this: Record<string, unknown>, name, converted: unknown) {
    const original = this[name];
    const plain = original === undefined ? !Array.isArray(this) : isPlain(original);
    // The two differ where a `toJSON` method stepped in.
    if (plain && (original === converted || typeof original !== 'object')) return converted;
    throw new TypeError(ngDevMode ? `${name ? `"${name}"` : 'it'} is not plain data` : name);
  });
}

function isPlain(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  // JSON leaves out the named members of an array.
  if (Array.isArray(value) && Object.keys(value).length > value.length) return false;
  return !value || [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value));
}
