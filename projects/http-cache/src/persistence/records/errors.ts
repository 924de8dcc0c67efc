import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';

export function silentStorage(): Error {
  return cacheError(
    201,
    ngDevMode && 'A storage did not answer in time. Memory carries on until it answers again.',
  );
}

export function damagedEntry(cause: unknown): Error {
  return cacheError(
    202,
    ngDevMode && 'A cache record is damaged, so it counts as a miss. See `cause`.',
    cause,
  );
}

export function invalidStorageName(name: unknown): Error {
  return cacheError(
    203,
    ngDevMode &&
      `A storage cannot be named ${JSON.stringify(name)}. Give each storage a name of its own, ` +
        "other than 'memory'.",
  );
}

export function invalidDriver(name: string): Error {
  return cacheError(
    204,
    ngDevMode &&
      `The factory of the storage ${JSON.stringify(name)} must give an object with the methods ` +
        'get, set, delete and keys.',
  );
}
