import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';

export function invalidOption(name: string, value: unknown, expected: unknown): Error {
  return cacheError(
    101,
    ngDevMode && `The option \`${name}\` is ${describe(value)}. Set it to ${expected}.`,
  );
}

export function unknownStorage(name: string): Error {
  return cacheError(
    102,
    ngDevMode &&
      `The option \`storage\` names ${describe(name)}, which is not registered. ` +
        `Add ${featureFor(name)} to provideHttpCache().`,
  );
}

export function invalidTarget(target: unknown): Error {
  return cacheError(
    103,
    ngDevMode &&
      `The target is ${describe(target)}. Pass a key, a CacheBucket, { bucket }, { prefix }, ` +
        'a RegExp, a predicate, or an array of these.',
  );
}

export function schemaMismatch(cause: unknown): Error {
  const text = ngDevMode && 'A body does not match its `schema`, so it is not cached. See `cause`.';
  return Object.assign(cacheError(104, text), { cause });
}

/** Development only. */
export function warn(code: number, text: string): void {
  console.warn(cacheError(code, text).message);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return value && typeof value === 'object'
    ? `{ ${Object.keys(value).join(', ')} }`
    : String(value);
}

function featureFor(storage: string): string {
  return /^(localStorage|sessionStorage|indexedDb)$/.test(storage)
    ? `with${storage[0].toUpperCase()}${storage.slice(1)}()`
    : `withStorage(${describe(storage)}, () => driver)`;
}
