import type { UseStore } from 'idb-keyval';

type Key = string | number;
type Range = Pick<IDBKeyRange, 'lower' | 'upper'>;

/**
 * As much of an IndexedDB database as the outbox uses. It answers in microtasks, so it works under
 * a fake clock, which would stop a full imitation of IndexedDB.
 */
export class MemoryDatabase {
  readonly #records = new Map<Key, unknown>();
  #last: Promise<unknown> = Promise.resolve();

  /** Transactions run one at a time. */
  readonly use: UseStore = (_, operation) => {
    const result = this.#last.then(() => operation(this.#openStore() as IDBObjectStore));
    this.#last = result.catch(() => undefined); // Its own caller gets the error.
    return result;
  };

  close(): void {
    // There is no connection to release.
  }

  #openStore(): unknown {
    const records = this.#records;
    const keysIn = ({ lower, upper }: Range, count?: number): Key[] =>
      [...records.keys()]
        .filter((key) => typeof key === typeof lower && key >= lower && key <= upper)
        .sort((a, b) => (a < b ? -1 : 1))
        .slice(0, count);
    return {
      get: (key: Key) => succeed(records.get(key)),
      getAll: (range: Range, count?: number) =>
        succeed(keysIn(range, count).map((key) => records.get(key))),
      getAllKeys: (range: Range, count?: number) => succeed(keysIn(range, count)),
      put: (value: unknown, key: Key) => succeed(void records.set(key, value)),
      delete: (key: Key) => succeed(void records.delete(key)),
      // Each change holds at once, and none can fail, so there is nothing to wait for or to undo.
      transaction: Object.assign(succeed(undefined), { abort: () => undefined }),
    };
  }
}

/** A request that tells its listener of its result in a microtask. */
function succeed(result: unknown): object {
  const request: { result: unknown; onsuccess?: () => void } = { result };
  void Promise.resolve().then(() => request.onsuccess?.());
  return request;
}
