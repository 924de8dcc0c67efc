import type { MaybePromise } from './maybe-promise';

/** How records are encrypted. Made by `aesGcm`; it holds no state, so it can be used many times. */
export interface Encryption {
  /** `databaseTimeout` is how long to wait for the salt or device key; by default, a second. */
  readonly ɵopen: (databaseTimeout?: number) => Keyring;
}

/** Follows a secret for one user of an `Encryption`. */
export interface Keyring {
  /**
   * The cipher of the current secret, then those of the previous ones; `null` while locked.
   *
   * Calls a secret function each time. The answer is synchronous, and the same array, while the
   * secret is unchanged. It rejects where encryption is impossible, as without Web Crypto.
   */
  ciphers(): MaybePromise<readonly Cipher[] | null>;
  /** Calls the secret function, tracked, so that an effect can tell when to ask for ciphers again. */
  trackSecret(): MaybePromise<unknown>;
  close(): void;
}

export interface Cipher {
  /** A short fingerprint of the key, in base64url. */
  readonly id: string;
  /** An HMAC of the text, in base64url. */
  digest(text: string): Promise<string>;
  /** Encrypts with a fresh IV, bound to the key of the record. */
  seal(recordKey: string, plain: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>>;
  /** Rejects unless `seal` made these bytes, with this key and for this record. */
  open(recordKey: string, sealed: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>>;
}
