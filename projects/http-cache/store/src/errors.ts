import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';

const LOCKED = 506;
const SILENT = 507;

export function unstorableValue(key: string, cause: unknown): Error {
  return cacheError(
    501,
    ngDevMode &&
      `The value for "${key}" would not come back the same from JSON (${cause}). ` +
        'Give the key an entry in `codecs` that turns it into plain data.',
    cause,
  );
}

export function invalidValue(key: string, cause: unknown): Error {
  return cacheError(
    502,
    ngDevMode &&
      `The schema or codec of "${key}" refused a value (${describe(cause)}), and nothing was ` +
        'changed. Set a valid value, or add a migration if the shape is an old one.',
    cause,
  );
}

export function failedMigration(key: string, version: number, cause: unknown): Error {
  return cacheError(
    503,
    ngDevMode &&
      `The migration of "${key}" to version ${version} failed (${cause}), and the record is ` +
        'unchanged. Correct the migration, or set or delete the key.',
    cause,
  );
}

export function newerRecord(key: string): Error {
  return cacheError(
    504,
    ngDevMode &&
      `"${key}" was stored by a newer version of the application, so this one neither reads nor ` +
        'overwrites it. Reload the page, or delete the key.',
  );
}

export function damagedRecord(key: string): Error {
  return cacheError(505, ngDevMode && `The record of "${key}" is damaged. Set or delete the key.`);
}

export function lockedStore(): Error {
  return cacheError(
    LOCKED,
    ngDevMode && 'The store is locked. Try again once its `secret` function gives a secret.',
  );
}

export function silentStorage(): Error {
  return cacheError(
    SILENT,
    ngDevMode &&
      "The store's storage did not answer in time. A write may still take effect. Try again " +
        'later, or reload the page.',
  );
}

export function isLocked(error: unknown): boolean {
  return (error as { code?: number } | undefined)?.code === LOCKED;
}

export function isSilent(error: unknown): boolean {
  return (error as { code?: number } | undefined)?.code === SILENT;
}

function describe(cause: unknown): string {
  return Array.isArray(cause) ? cause.map((issue) => issue?.message).join('; ') : String(cause);
}
