import type { MaybePromise } from '../platform/maybe-promise';

/** How records are encrypted. Made by `aesGcm`; it holds no state, so it can be used many times. */
export interface Encryption {
  /**
   * `databaseTimeout` is how long to wait for the salt or device key; by default, a second. `watch`
   * is given each such wait, and may end it earlier.
   */
  readonly ɵopen: (databaseTimeout?: number, watch?: Watcher) => Keyring;
}

export type Watcher = <T>(lookup: MaybePromise<T>) => MaybePromise<T>;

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

/** The content of a record: JSON, which has no raw newline, and maybe a binary attachment. */
export interface Packet {
  readonly text: string;
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

/** Turns packets into the values that a driver holds, and back: with one key, or as `PLAIN`. */
export interface Cipher {
  /** A short fingerprint of the key, in base64url. It is empty for `PLAIN`. */
  readonly id: string;
  /** An HMAC of the text, in base64url. `PLAIN` hides no names, so it has none. */
  readonly digest?: (text: string) => Promise<string>;
  /** Gives a string unless `structured`. With a key, the value is bound to `recordKey`. */
  pack(recordKey: string, packet: Packet, structured: boolean): MaybePromise<unknown>;
  /** Fails on any value that this cipher did not pack for this record. */
  unpack(recordKey: string, value: unknown): MaybePromise<Packet>;
}
