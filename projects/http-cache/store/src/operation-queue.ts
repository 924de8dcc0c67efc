import { DestroyRef, effect, inject, untracked } from '@angular/core';
import {
  type Encryption,
  ɵisPromise as isPromise,
  ɵPLAIN as PLAIN,
  ɵrun as run,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { type FallbackDriver, OPEN_TIMEOUT } from './fallback-driver';
import { type Ciphers, RecordTable } from './record-table';
import type { Keyring, MaybePromise, Task } from './storage-types';

const UNENCRYPTED: Ciphers = [PLAIN];

/**
 * Runs the operations on the records one at a time, each with the secret that was
 * current when it was called. Create it in an injection context.
 */
export class OperationQueue {
  readonly #driver: FallbackDriver;
  readonly #keyring?: Keyring;
  readonly #onSecretChange: () => void;
  #lastCiphers?: Ciphers;
  /** The end of the last operation, while any is pending. It never rejects. */
  #pending?: Promise<void>;

  constructor(
    driver: FallbackDriver,
    encryption: Encryption | undefined,
    onSecretChange: () => void,
  ) {
    this.#driver = driver;
    this.#onSecretChange = onSecretChange;

    const keyring = driver.durable() ? encryption?.ɵopen(OPEN_TIMEOUT) : undefined;
    this.#keyring = keyring;
    if (keyring) effect(() => this.#followSecret(keyring));
    inject(DestroyRef).onDestroy(() => {
      // Behind the operations that are still pending.
      this.#enqueue(() => {
        keyring?.close();
        driver.close();
      });
    });
  }

  /** The ciphers of the secret as it is now. */
  ciphers(): MaybePromise<Ciphers> {
    if (!this.#keyring) return UNENCRYPTED;
    const ciphers = this.#keyring.ciphers();
    Promise.resolve(ciphers)
      .catch(() => null) // The operation that asked has the error.
      .then((current) => {
        const changed = this.#lastCiphers !== undefined && this.#lastCiphers !== current;
        this.#lastCiphers = current;
        if (changed) this.#onSecretChange();
      });
    return ciphers;
  }

  /** Whether no other secret has been noticed since these records were opened. */
  isCurrent({ ciphers }: RecordTable): boolean {
    return ciphers === UNENCRYPTED || ciphers === this.#lastCiphers;
  }

  /** Synchronous, also in throwing, if the storage and the operation are and nothing is pending. */
  run<T>(operation: (records: RecordTable) => Task<T>, ciphers = this.ciphers()): MaybePromise<T> {
    return untracked(() => this.#enqueue(() => run(this.#perform(operation, ciphers))));
  }

  #enqueue<T>(operation: () => MaybePromise<T>): MaybePromise<T> {
    const result = this.#pending ? this.#pending.then(operation) : operation();
    if (isPromise(result)) {
      const end = (): void => {
        if (this.#pending === pending) this.#pending = undefined;
      };
      const pending = (this.#pending = Promise.resolve(result).then(end, end));
    }
    return result;
  }

  *#perform<T>(
    operation: (records: RecordTable) => Task<T>,
    ciphers: MaybePromise<Ciphers>,
  ): Task<T> {
    yield* wait(this.#driver.ready);
    const usable = this.#driver.durable() ? yield* wait(ciphers) : UNENCRYPTED;
    return yield* operation(new RecordTable(this.#driver, usable));
  }

  /** Notices a secret that is held in a signal, or arrives late, without waiting for an operation. */
  async #followSecret(keyring: Keyring): Promise<void> {
    try {
      await keyring.trackSecret();
    } catch {
      // Operations report a secret function that fails.
    }
    this.ciphers();
  }
}
