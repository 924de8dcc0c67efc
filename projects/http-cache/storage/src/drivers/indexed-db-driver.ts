import { promisifyRequest } from 'idb-keyval';
import { Database } from './database';
import type { StorageDriver } from './driver';

/**
 * A structured driver for an IndexedDB database of its own. It connects on first use, and again
 * after the database was closed or deleted.
 */
export function indexedDbDriver(options: {
  /** The name of the database. Nothing else should use it. */
  readonly name: string;
  /** With `'strict'`, a write succeeds only once it is on disk. */
  readonly durability?: IDBTransactionDurability;
}): StorageDriver {
  const database = new Database(options.name, options.durability);
  /** A transaction of one request. Committed at once, it ends even if the page stops running. */
  const ask = <T>(
    mode: IDBTransactionMode,
    send: (store: IDBObjectStore) => IDBRequest<T>,
  ): Promise<T> =>
    database.use(mode, (store) => {
      const request = send(store);
      store.transaction.commit();
      return promisifyRequest<T>(mode === 'readonly' ? request : store.transaction);
    });
  return {
    structured: true,
    get: (key) => ask('readonly', (store) => store.get(key)),
    set: (key, value) => ask('readwrite', (store) => store.put(value, key)),
    delete: (key) => ask('readwrite', (store) => store.delete(key)),
    keys: async (prefix) => {
      const keys = await ask('readonly', (store) => store.getAllKeys(startingWith(prefix)));
      return keys.filter((key) => typeof key === 'string');
    },
    close: () => database.close(),
  };
}

/** From the prefix up to the first string after it that does not start with it, if there is one. */
function startingWith(prefix: string): IDBKeyRange {
  for (let index = prefix.length - 1; index >= 0; index--) {
    const unit = prefix.charCodeAt(index);
    if (unit < 0xffff) {
      const end = prefix.slice(0, index) + String.fromCharCode(unit + 1);
      return IDBKeyRange.bound(prefix, end, false, true);
    }
  }
  return IDBKeyRange.lowerBound(prefix);
}
