import { ɵcacheError as cacheError, ɵcheckOption } from 'ngx-http-cache/storage';

/** Throws unless `isValid`. `expected` completes "Set it to …", behind `ngDevMode`. */
export function checkOption(
  name: string,
  value: unknown,
  isValid: boolean,
  expected: unknown,
): void {
  ɵcheckOption(101, name, value, isValid, expected);
}

export function unknownStorage(name: string): Error {
  return cacheError(
    102,
    ngDevMode &&
      `The option \`storage\` names ${JSON.stringify(name)}, which is not registered. ` +
        `Add ${featureFor(name)} to provideHttpCache().`,
  );
}

export function schemaMismatch(cause: unknown): Error {
  const text = ngDevMode && 'A body does not match its `schema`, so it is not cached. See `cause`.';
  return cacheError(104, text, cause);
}

/** Development only. */
export function warn(code: number, text: string): void {
  console.warn(cacheError(code, text).message);
}

function featureFor(storage: string): string {
  return /^(localStorage|sessionStorage|indexedDb)$/.test(storage)
    ? `with${storage[0].toUpperCase()}${storage.slice(1)}()`
    : `withStorage(${JSON.stringify(storage)}, () => driver)`;
}
