import type { StorageDriver } from './driver';

/** A synchronous driver for `localStorage`. Where that is blocked, its methods throw. */
export function localStorageDriver(): StorageDriver {
  return webStorageDriver(() => localStorage);
}

/** A synchronous driver for `sessionStorage`. Where that is blocked, its methods throw. */
export function sessionStorageDriver(): StorageDriver {
  return webStorageDriver(() => sessionStorage);
}

/** Takes a function, because merely reading the global throws where storage is blocked. */
function webStorageDriver(area: () => Storage): StorageDriver {
  return {
    get: (key: string) => area().getItem(key) ?? undefined,
    set: (key: string, value: string) => area().setItem(key, value),
    delete: (key: string) => area().removeItem(key),
    keys: (prefix: string) => {
      const storage = area();
      // Not Object.keys, which hides keys that are named like a member of Storage.
      const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index));
      return keys.filter((key): key is string => key !== null && key.startsWith(prefix));
    },
  };
}
