import { promisifyRequest } from 'idb-keyval';

/** Stands for a value that the database lists and cannot read. */
export const LOST = /* @__PURE__ */ Symbol();

/**
 * The result of a read, or `LOST`. Chromium keeps a large value in a file of its own, which a disk
 * clean-up can take away. The transaction goes on after such a read.
 */
export function readValue<T>(request: IDBRequest<T>): Promise<T | typeof LOST> {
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
