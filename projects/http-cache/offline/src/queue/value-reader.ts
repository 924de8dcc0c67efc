import { promisifyRequest } from 'idb-keyval';

/** Stands for a value that the database lists and cannot read. */
export const LOST = /* @__PURE__ */ Symbol();

/**
 * Reads values that may be lost. Chromium keeps a large value in a file of its own, which a disk
 * clean-up can take away. A transaction that has tried to read one goes on, but is aborted at its
 * end. It is then repeated, and this time the lost values are known and not asked for.
 */
export class ValueReader {
  readonly #lostKeys = new Set<string>();

  /** The value, or `LOST`. */
  async get(store: IDBObjectStore, key: string): Promise<unknown> {
    const value: unknown = this.#lostKeys.has(key) ? LOST : await resultOf(store.get(key));
    if (value === LOST) this.#lostKeys.add(key);
    return value;
  }

  /** The values in the range, or `LOST` if any of them may be. */
  async getAll(store: IDBObjectStore, range: IDBKeyRange): Promise<unknown[] | typeof LOST> {
    return this.#lostKeys.size ? LOST : resultOf(store.getAll(range));
  }
}

function resultOf<T>(request: IDBRequest<T>): Promise<T | typeof LOST> {
  return new Promise((resolve, reject) => {
    promisifyRequest(request).then(resolve, reject);
    request.onerror = (event) => {
      if (!isLostFile(request.error)) return reject(request.error);
      event.preventDefault();
      event.stopPropagation();
      resolve(LOST);
    };
  });
}

/** The name has changed between versions of Chromium, and older ones have only the message. */
function isLostFile(error: DOMException | null): boolean {
  return /^(NotReadable|NotFound|Data)Error|large IndexedDB value/.test(`${error}`);
}
