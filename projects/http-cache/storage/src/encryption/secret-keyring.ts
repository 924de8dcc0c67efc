import { inject, Injector, runInInjectionContext, untracked } from '@angular/core';
import { aesCipher } from './aes-cipher';
import { deriveKeys, DEVICE, type KeySource } from './derive-keys';
import type { Cipher, Keyring, Watcher } from './encryption';
import { invalidSecret, noWebCrypto } from './errors';
import { KeyDatabase } from './key-database';
import { isPromise, type MaybePromise, run, type Task, wait } from '../platform/maybe-promise';
import { SecretTimeout } from './secret-timeout';

/** The ciphers of one list of secrets. */
interface Derivation {
  readonly secrets: readonly KeySource[];
  /** For each secret, so that it is not derived again when another one changes. */
  readonly parts: readonly Promise<Cipher[]>[];
  ciphers: MaybePromise<readonly Cipher[]>;
}

/** Follows the secrets given to `aesGcm`. Create it in an injection context. */
export class SecretKeyring implements Keyring {
  readonly #injector = inject(Injector);
  readonly #database: KeyDatabase;
  readonly #sources: readonly { readonly option: unknown; readonly timeout: SecretTimeout }[];
  readonly #iterations: number;
  #derivation?: Derivation;
  #latest: readonly Cipher[] = [];

  /** `secrets` are the options as given: the current one first, `undefined` for the device key. */
  constructor(
    secrets: readonly unknown[],
    iterations: number,
    databaseTimeout?: number,
    watch?: Watcher,
  ) {
    this.#database = new KeyDatabase(() => this.#forget(), databaseTimeout, watch);
    this.#sources = secrets.map((option) => ({ option, timeout: new SecretTimeout() }));
    this.#iterations = iterations;
  }

  ciphers(): MaybePromise<readonly Cipher[] | null> {
    try {
      return run(this.#follow());
    } catch (error) {
      return Promise.reject(error);
    }
  }

  trackSecret(): unknown {
    return this.#call(this.#sources[0].option);
  }

  close(): void {
    for (const { timeout } of this.#sources) timeout.close();
    this.#database.close();
  }

  *#follow(): Task<readonly Cipher[] | null> {
    if (!globalThis.crypto?.subtle) throw noWebCrypto();
    const secrets: KeySource[] = [];
    for (const { option, timeout } of this.#sources) {
      const given = untracked(() => this.#call(option));
      const secret = isPromise(given) ? yield* wait(timeout.wait(given)) : given;
      if (option === undefined) secrets.push(DEVICE);
      else if (isSecret(secret)) secrets.push(secret);
      else if (secret !== null && secret !== undefined) throw invalidSecret();
      else if (secrets.length === 0) return this.#forget();
    }
    const known = this.#derivation;
    const unchanged = known && isSameList(known.secrets, secrets);
    return yield* wait(unchanged ? known.ciphers : this.#derive(secrets));
  }

  #call(option: unknown): unknown {
    if (typeof option !== 'function') return option;
    return runInInjectionContext(this.#injector, option as () => unknown);
  }

  #derive(secrets: readonly KeySource[]): MaybePromise<readonly Cipher[]> {
    const known = this.#derivation;
    const parts = secrets.map(
      (secret) => known?.parts[known.secrets.indexOf(secret)] ?? this.#ciphersOf(secret),
    );
    const derivation: Derivation = {
      secrets,
      parts,
      ciphers: Promise.all(parts).then(
        (lists) => {
          const ciphers = [...new Map(lists.flat().map((cipher) => [cipher.id, cipher])).values()];
          // A function may give a new CryptoKey object for the same key each time.
          if (isSameList(ids(ciphers), ids(this.#latest))) {
            return (derivation.ciphers = this.#latest);
          }
          if (this.#derivation) this.#latest = ciphers;
          return (derivation.ciphers = ciphers);
        },
        (error: unknown) => {
          if (this.#derivation === derivation) this.#derivation = undefined;
          throw error;
        },
      ),
    };
    this.#derivation = derivation;
    return derivation.ciphers;
  }

  async #ciphersOf(secret: KeySource): Promise<Cipher[]> {
    const keys = await deriveKeys(secret, this.#iterations, this.#database);
    return Promise.all(keys.map(aesCipher));
  }

  /** Drops the keys: when locked, and when the salt or device key that they came from is gone. */
  #forget(): null {
    this.#derivation = undefined;
    this.#latest = [];
    return null;
  }
}

function isSecret(value: unknown): value is string | CryptoKey {
  return typeof value === 'string' ? value !== '' : value instanceof CryptoKey;
}

function ids(ciphers: readonly Cipher[]): string[] {
  return ciphers.map((cipher) => cipher.id);
}

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}
