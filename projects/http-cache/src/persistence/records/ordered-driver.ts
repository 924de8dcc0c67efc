import { ɵisPromise as isPromise, type StorageDriver } from 'ngx-http-cache/storage';
import type { MaybePromise } from '../../model/storage-types';

/** A driver with its answers made uniform: a missing value is `undefined`. */
export interface DirectDriver {
  get(key: string): MaybePromise<unknown>;
  set(key: string, value: unknown): MaybePromise<void>;
  delete(key: string): MaybePromise<void>;
}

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
  readonly structured: boolean;
  readonly #driver: StorageDriver;
  readonly #direct: DirectDriver;
  readonly #queues = new Map<string, Queue>();

  constructor(driver: StorageDriver) {
    this.structured = driver.structured === true;
    this.#driver = driver;
    this.#direct = {
      get: (key) => map<unknown, unknown>(driver.get(key), (value) => value ?? undefined),
      set: (key, value) => map(driver.set(key, value as string), ignore),
      delete: (key) => map(driver.delete(key), ignore),
    };
  }

  get(key: string): MaybePromise<unknown> {
    return this.#enqueue(key, false, () => this.#direct.get(key));
  }

  /** Takes its place in the order at once, also when the value is still a promise. */
  set(key: string, value: MaybePromise<unknown>): MaybePromise<void> {
    // A value that fails before its turn is not unhandled: the result carries its error.
    if (isPromise(value)) value.then(undefined, ignore);
    return this.#enqueue(key, true, () => map(value, (ready) => this.#direct.set(key, ready)));
  }

  delete(key: string): MaybePromise<void> {
    return this.#enqueue(key, false, () => this.#direct.delete(key));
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

  /**
   * Runs a task as one operation on the key. It must use the driver that it is given: a call on
   * this one, for the same key, would wait for the task itself.
   */
  exclusive<T>(key: string, task: (driver: DirectDriver) => MaybePromise<T>): MaybePromise<T> {
    return this.#enqueue(key, true, () => task(this.#direct));
  }

  /** Closes the driver once the operations that are pending now have ended. */
  close(): void {
    if (this.#queues.size === 0) return this.#driver.close?.();
    Promise.all([...this.#queues.values()].map((queue) => queue.end))
      .then(() => this.#driver.close?.())
      .catch(ignore); // The owner is gone by then, so nobody is left to tell.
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

function ignore(): void {
  // Drops a result that has no meaning, or an error that is reported elsewhere.
}
