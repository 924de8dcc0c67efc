import { ɵisPromise as isPromise, type StorageDriver } from 'ngx-http-cache/storage';
import type { MaybePromise } from '../../model/storage-types';

interface Queue {
  /** Resolves when the last operation has ended, in whatever way. */
  readonly end: Promise<void>;
  /** Whether one of the operations may create the key. */
  readonly writes: boolean;
}

/**
 * Runs the operations on each key in the order of the calls, whether or not earlier ones failed.
 * Over a synchronous driver it is synchronous too: it returns or throws at once.
 */
export class OrderedDriver {
  readonly #driver: StorageDriver;
  readonly #queues = new Map<string, Queue>();

  constructor(driver: StorageDriver) {
    this.#driver = driver;
  }

  /** A missing value is `undefined`. */
  get(key: string): MaybePromise<unknown> {
    return this.#enqueue(key, false, () =>
      map<unknown, unknown>(this.#driver.get(key), (value) => value ?? undefined),
    );
  }

  /** The keys with this prefix, including those that a pending operation may yet create. */
  keys(prefix: string): MaybePromise<string[]> {
    const pending = [...this.#queues].filter(([, queue]) => queue.writes).map(([key]) => key);
    return map(this.#driver.keys(prefix), (stored) =>
      [...new Set([...stored, ...pending])].filter(
        (key) => typeof key === 'string' && key.startsWith(prefix),
      ),
    );
  }

  /** Runs a task as one operation on the key. A `get` of that key inside it would never end. */
  exclusive<T>(key: string, task: (driver: StorageDriver) => MaybePromise<T>): MaybePromise<T> {
    return this.#enqueue(key, true, () => task(this.#driver));
  }

  /** Closes the driver once the operations that are pending now have ended. */
  close(): void {
    if (this.#queues.size === 0) return this.#driver.close?.();
    Promise.all([...this.#queues.values()].map((queue) => queue.end))
      .then(() => this.#driver.close?.())
      .catch(() => undefined); // The owner is gone by then, so nobody is left to tell.
  }

  #enqueue<T>(key: string, writes: boolean, operation: () => MaybePromise<T>): MaybePromise<T> {
    const before = this.#queues.get(key);
    const answer = before ? before.end.then(operation) : operation();
    if (!isPromise(answer)) return answer;

    const result = Promise.resolve(answer);
    const release = (): void => {
      if (this.#queues.get(key) === queue) this.#queues.delete(key);
    };
    const queue: Queue = { end: result.then(release, release), writes: writes || !!before?.writes };
    this.#queues.set(key, queue);
    return result;
  }
}

function map<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value);
}
