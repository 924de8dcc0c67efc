import { inject, NgZone, PLATFORM_ID, signal } from '@angular/core';
import {
  indexedDbDriver,
  ɵisPromise as isPromise,
  localStorageDriver,
  memoryDriver,
  ɵrun as run,
  sessionStorageDriver,
  type StorageDriver,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { checkDriver } from './check-options';
import { silentStorage } from './errors';
import type { UntypedOptions } from './options';
import type { MaybePromise, Task } from './storage-types';

/** Far longer than the cache waits, because giving up hides the user's data until a reload. */
export const OPEN_TIMEOUT = 5000;
/** For every later call. Longer still, since a write may wait for a busy disk. */
export const ANSWER_TIMEOUT = 10_000;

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
  readonly durable = signal(true);
  /** Whether operations wait, so that other tabs can act between a read and its write. */
  needsLock: boolean;
  /** Settles, never with an error, when `durable` is final. */
  ready: MaybePromise<unknown>;
  readonly #zone = inject(NgZone);
  /** Keys with an overdue call. They get no other, so that a late write cannot undo a newer one. */
  readonly #overdue = new Set<string>();
  readonly #onLateAnswer: () => void;
  #driver = memoryDriver();

  constructor(
    { storage = 'indexedDb', encryption }: UntypedOptions,
    probeKey: string,
    onLateAnswer: () => void,
  ) {
    this.needsLock = !!encryption;
    this.#onLateAnswer = onLateAnswer;
    const factory = typeof storage === 'string' ? BUILT_IN[storage] : storage;
    // On a server, any storage would be shared by the renders of all users.
    const usable =
      inject(PLATFORM_ID) !== 'server' &&
      factory !== memoryDriver &&
      !(encryption && !globalThis.crypto?.subtle);
    if (usable) this.#open(factory, probeKey);
    else this.#fallBack();
  }

  get(key: string): MaybePromise<string | null | undefined> {
    return this.#ask(key, () => this.#driver.get(key)) as MaybePromise<string | null | undefined>;
  }

  set(key: string, value: string): MaybePromise<unknown> {
    return this.#ask(key, () => this.#driver.set(key, value));
  }

  delete(key: string): MaybePromise<unknown> {
    return this.#ask(key, () => this.#driver.delete(key));
  }

  keys(prefix: string): MaybePromise<Iterable<string>> {
    return this.#ask(prefix, () => this.#driver.keys(prefix));
  }

  close(): void {
    this.#driver.close?.();
  }

  #open(factory: () => StorageDriver, probeKey: string): void {
    try {
      this.#driver = factory();
    } catch {
      return this.#fallBack(); // `durable` is how this is reported.
    }
    if (ngDevMode) checkDriver(this.#driver);
    this.ready = run(this.#probe(probeKey));
  }

  *#probe(key: string): Task<void> {
    try {
      yield* wait(this.#ask(key, () => this.#driver.get(key), OPEN_TIMEOUT));
    } catch {
      this.#fallBack();
    }
  }

  #ask<T>(key: string, call: () => MaybePromise<T>, limit = ANSWER_TIMEOUT): MaybePromise<T> {
    if (this.#overdue.has(key)) throw silentStorage();
    const answer = call();
    if (!isPromise(answer)) return answer;
    this.needsLock = true;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.#overdue.add(key);
        reject(silentStorage());
      };
      const timer = this.#zone.runOutsideAngular(() => setTimeout(giveUp, limit));
      Promise.resolve(answer)
        .finally(() => {
          clearTimeout(timer);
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
    this.needsLock = false;
    this.durable.set(false);
  }
}
