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

const KEPT_OUT = {
  size: 'it is larger than the `maxBytes` of the storage',
  body: 'its body is neither plain JSON data, text, a Blob nor an ArrayBuffer',
  bucket: 'it is in a CacheBucket, which does not outlive the page. Give the bucket a name',
  credential: 'its record would hold a credential, from its identity or from its body',
  locked: 'the encryption is locked',
  private: 'it may be meant for one user, and a storage on a server is shared',
};

export type KeptOutReason = keyof typeof KEPT_OUT;

export function keptOut(reason: KeptOutReason): Error {
  const text = ngDevMode && `An entry is kept out of its storage, because ${KEPT_OUT[reason]}.`;
  return Object.assign(cacheError(206, text), { reason });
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
