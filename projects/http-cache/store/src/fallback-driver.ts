import { inject, NgZone, signal } from '@angular/core';
import {
  indexedDbDriver,
  ɵisBrowser as isBrowser,
  ɵisPromise as isPromise,
  ɵlimitSilence as limitSilence,
  localStorageDriver,
  memoryDriver,
  ɵrequestLock as requestLock,
  ɵrun as run,
  sessionStorageDriver,
  type StorageDriver,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { checkDriver } from './check-options';
import { silentStorage } from './errors';
import type { UntypedOptions } from './options';
import type { LockRequest, MaybePromise, Task } from './storage-types';

/** Far longer than the cache waits, because giving up hides the user's data until a reload. */
export const OPEN_TIMEOUT = 5000;
/** For every later call. Longer still, since a write may wait for a busy disk. */
const ANSWER_TIMEOUT = 10_000;

/** Ends a task whose lock has gone to another tab. */
const LOCK_LOST = Symbol();

const BUILT_IN = {
  indexedDb: () => indexedDbDriver({ name: 'ngx-http-cache-store', durability: 'strict' }),
  localStorage: localStorageDriver,
  sessionStorage: sessionStorageDriver,
  memory: memoryDriver,
};

/**
 * The store's storage if that can be read at the start, and memory if not. The choice is final: a
 * storage that fails or falls silent later makes operations fail. Create it in an injection context.
 */
export class FallbackDriver {
  /** Starts the store's keys, and names its lock. */
  readonly prefix: string;
  readonly durable = signal(true);
  /** Settles, never with an error, when `durable` is final. */
  ready: MaybePromise<unknown>;
  readonly #zone = inject(NgZone);
  /** Keys with an overdue call. They get no other, so that a late write cannot undo a newer one. */
  readonly #overdue = new Set<string>();
  readonly #onLateAnswer: () => void;
  /** Whether operations wait, so that other tabs can act between a read and its write. */
  #needsLock: boolean;
  /** The lock of the task that is running, if it has one. */
  #lock?: LockRequest;
  #driver = memoryDriver();

  constructor(
    { storage = 'indexedDb', encryption }: UntypedOptions,
    prefix: string,
    onLateAnswer: () => void,
  ) {
    this.#needsLock = !!encryption;
    this.prefix = prefix;
    this.#onLateAnswer = onLateAnswer;
    const factory = typeof storage === 'string' ? BUILT_IN[storage] : storage;
    // On a server, any storage would be shared by the renders of all users.
    const usable =
      isBrowser() && factory !== memoryDriver && !(encryption && !globalThis.crypto?.subtle);
    if (usable) this.#open(factory);
    else this.#fallBack();
  }

  get(key: string): MaybePromise<string | null | undefined> {
    return this.#ask(key, () => this.#driver.get(key)) as MaybePromise<string | null | undefined>;
  }

  set(key: string, value: string): MaybePromise<unknown> {
    return run(this.#change(key, () => this.#driver.set(key, value)));
  }

  delete(key: string): MaybePromise<unknown> {
    return run(this.#change(key, () => this.#driver.delete(key)));
  }

  keys(prefix: string): MaybePromise<Iterable<string>> {
    return this.#ask(prefix, () => this.#driver.keys(prefix));
  }

  /**
   * Runs a task with no other tab coming between. Where nothing waits, it stays synchronous. If the
   * page stops for long enough to lose the lock, the task changes nothing more and starts over.
   */
  *exclusively<T>(task: () => Task<T>): Task<T> {
    while (this.#needsLock) {
      const lock = requestLock(this.#zone, this.prefix);
      try {
        // Where there are no locks, or they are refused, the task runs without one.
        if ((yield* wait(lock.outcome)) === 'granted') this.#lock = lock;
        return yield* task();
      } catch (error) {
        if (error !== LOCK_LOST) throw error;
      } finally {
        this.#lock = undefined;
        lock.release();
      }
    }
    return yield* task();
  }

  close(): void {
    this.#driver.close?.();
  }

  #open(factory: () => StorageDriver): void {
    try {
      this.#driver = factory();
    } catch {
      return this.#fallBack(); // `durable` is how this is reported.
    }
    if (ngDevMode) checkDriver(this.#driver);
    this.ready = run(this.#probe());
  }

  *#probe(): Task<void> {
    try {
      yield* wait(this.#ask(this.prefix, () => this.#driver.get(this.prefix), OPEN_TIMEOUT));
    } catch {
      this.#fallBack();
    }
  }

  *#change(key: string, call: () => MaybePromise<unknown>): Task<void> {
    if (this.#lock && !(yield* wait(this.#lock.isHeld()))) throw LOCK_LOST;
    yield* wait(this.#ask(key, call));
  }

  #ask<T>(key: string, call: () => MaybePromise<T>, limit = ANSWER_TIMEOUT): MaybePromise<T> {
    if (this.#overdue.has(key)) throw silentStorage();
    const answer = call();
    if (!isPromise(answer)) return answer;
    this.#needsLock = true;
    return new Promise((resolve, reject) => {
      const stopTimer = limitSilence(this.#zone, limit, () => {
        this.#overdue.add(key);
        reject(silentStorage());
      });
      Promise.resolve(answer)
        .finally(() => {
          stopTimer();
          if (this.#overdue.delete(key)) this.#onLateAnswer();
        })
        .then(resolve, reject);
    });
  }

  #fallBack(): void {
    try {
      this.close();
    } catch {
      // A driver that could not open may not be able to close either.
    }
    this.#driver = memoryDriver();
    this.#needsLock = false;
    this.durable.set(false);
  }
}
