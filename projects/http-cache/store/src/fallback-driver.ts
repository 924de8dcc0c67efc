import { inject, NgZone, PLATFORM_ID, signal } from '@angular/core';
import {
  indexedDbDriver,
  localStorageDriver,
  memoryDriver,
  sessionStorageDriver,
  type StorageDriver,
  ɵisPromise,
  type ɵMaybePromise,
} from 'ngx-http-cache/storage';
import type { UntypedOptions } from './options';

/** Far longer than the cache waits, because giving up hides the user's data until a reload. */
export const OPEN_TIMEOUT = 5000;

const BUILT_IN = {
  indexedDb: () => indexedDbDriver({ name: 'ngx-http-cache-store', durability: 'strict' }),
  localStorage: localStorageDriver,
  sessionStorage: sessionStorageDriver,
  memory: memoryDriver,
};

/**
 * The store's storage if that can be read at the start, and memory if not. The choice is final: a
 * storage that fails later makes operations fail. Create it in an injection context.
 */
export class FallbackDriver {
  readonly durable = signal(true);
  /** Whether the storage answers with promises, so that other tabs can act between two calls. */
  asynchronous = false;
  /** Settles, never with an error, when `durable` is final. */
  ready: ɵMaybePromise<unknown>;
  #driver = memoryDriver();

  constructor({ storage = 'indexedDb', encryption }: UntypedOptions, probeKey: string) {
    const factory = typeof storage === 'string' ? BUILT_IN[storage] : storage;
    // On a server, any storage would be shared by the renders of all users.
    const usable =
      inject(PLATFORM_ID) !== 'server' &&
      factory !== memoryDriver &&
      !(encryption && !globalThis.crypto?.subtle);
    if (usable) this.#open(factory, probeKey);
    else this.durable.set(false);
  }

  get(key: string): ɵMaybePromise<string | null | undefined> {
    return this.#driver.get(key) as ɵMaybePromise<string | null | undefined>;
  }

  set(key: string, value: string): ɵMaybePromise<unknown> {
    return this.#driver.set(key, value);
  }

  delete(key: string): ɵMaybePromise<unknown> {
    return this.#driver.delete(key);
  }

  keys(prefix: string): ɵMaybePromise<Iterable<string>> {
    return this.#driver.keys(prefix);
  }

  close(): void {
    this.#driver.close?.();
  }

  #open(factory: () => StorageDriver, probeKey: string): void {
    const zone = inject(NgZone);
    let probe: unknown;
    try {
      this.#driver = factory();
      probe = this.#driver.get(probeKey);
    } catch {
      return this.#fallBack(); // `durable` is how this is reported.
    }
    if (!ɵisPromise(probe)) return;

    this.asynchronous = true;
    let timer: ReturnType<typeof setTimeout>;
    const silence = new Promise((_, reject) => {
      timer = zone.runOutsideAngular(() => setTimeout(reject, OPEN_TIMEOUT));
    });
    this.ready = Promise.race([probe, silence])
      .finally(() => clearTimeout(timer))
      .catch(() => this.#fallBack());
  }

  #fallBack(): void {
    try {
      this.close();
    } catch {
      // A driver that could not open may not be able to close either.
    }
    this.#driver = memoryDriver();
    this.asynchronous = false;
    this.durable.set(false);
  }
}
