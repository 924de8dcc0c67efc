import { DestroyRef, effect, inject, untracked } from '@angular/core';
import {
  type Encryption,
  type ɵKeyring,
  type ɵMaybePromise,
  ɵOrderedDriver,
  ɵrun,
  type ɵTask,
  ɵwait,
} from 'ngx-http-cache/storage';
import { type FallbackDriver, OPEN_TIMEOUT } from './fallback-driver';
import { type Ciphers, Records } from './records';

const UNENCRYPTED: Ciphers = [undefined];

/**
 * Gives operations their turn at the records, one at a time and each with the secret that was
 * current when it was called. Create it in an injection context.
 */
export class Vault {
  readonly #prefix: string;
  readonly #driver: FallbackDriver;
  readonly #order: ɵOrderedDriver;
  readonly #keyring?: ɵKeyring;
  readonly #onSecretChange: () => void;
  #lastCiphers?: Ciphers;

  constructor(
    driver: FallbackDriver,
    prefix: string,
    encryption: Encryption | undefined,
    onSecretChange: () => void,
  ) {
    this.#prefix = prefix;
    this.#driver = driver;
    this.#order = new ɵOrderedDriver(driver);
    this.#onSecretChange = onSecretChange;

    const keyring = driver.durable() ? encryption?.ɵopen(OPEN_TIMEOUT) : undefined;
    this.#keyring = keyring;
    if (keyring) effect(() => this.#followSecret(keyring));
    inject(DestroyRef).onDestroy(() => {
      // Behind the operations that are still pending.
      this.#order.exclusive(prefix, () => keyring?.close());
      this.#order.close();
    });
  }

  /** The ciphers of the secret as it is now. */
  ciphers(): ɵMaybePromise<Ciphers> {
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
  isCurrent({ ciphers }: Records): boolean {
    return ciphers === UNENCRYPTED || ciphers === this.#lastCiphers;
  }

  /** Synchronous, also in throwing, if the storage and the operation are and nothing is pending. */
  run<T>(operation: (records: Records) => ɵTask<T>, ciphers = this.ciphers()): ɵMaybePromise<T> {
    return untracked(() =>
      this.#order.exclusive(this.#prefix, () => ɵrun(this.#perform(operation, ciphers))),
    );
  }

  *#perform<T>(
    operation: (records: Records) => ɵTask<T>,
    ciphers: ɵMaybePromise<Ciphers>,
  ): ɵTask<T> {
    yield* ɵwait(this.#driver.ready);
    const usable = this.#driver.durable() ? yield* ɵwait(ciphers) : UNENCRYPTED;
    return yield* operation(new Records(this.#driver, this.#prefix, usable));
  }

  /** Notices a secret that is held in a signal, or arrives late, without waiting for an operation. */
  async #followSecret(keyring: ɵKeyring): Promise<void> {
    try {
      await keyring.trackSecret();
    } catch {
      // Operations report a secret function that fails.
    }
    this.ciphers();
  }
}
