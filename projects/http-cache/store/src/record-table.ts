import { ɵwait as wait } from 'ngx-http-cache/storage';
import { check } from './check-options';
import { isSilent, lockedStore } from './errors';
import type { FallbackDriver } from './fallback-driver';
import { isKnownFormat, parseRecord, type StoreRecord } from './record';
import type { Cipher, Task } from './storage-types';

/** The current cipher, then earlier ones; `null` while locked. */
export type Ciphers = readonly Cipher[] | null;

/** What a storage holds for a key. */
export interface Found {
  /** `undefined` if it is damaged. */
  readonly record?: StoreRecord;
  /** Why the storage cannot read it, as when its file is gone from the disk. */
  readonly error?: unknown;
  /** Tells whether it is still the same later. */
  readonly text?: string;
  /** Whether it is sealed with an earlier secret. */
  readonly outdated?: boolean;
}

/** One store's records, as they are seen with one secret. */
export class RecordTable {
  readonly ciphers: Ciphers;
  readonly #driver: FallbackDriver;

  constructor(driver: FallbackDriver, ciphers: Ciphers) {
    this.#driver = driver;
    this.ciphers = ciphers;
  }

  *read(key: string): Task<Found | undefined> {
    let found: Found | undefined;
    // Oldest first, so that a record which another tab is moving to the new secret is not missed.
    for (const cipher of [...this.#unlocked].reverse()) {
      const here = yield* this.#open(yield* this.#address(key, cipher), cipher);
      if (!here) continue;
      const misplaced = here.record && isKnownFormat(here.record) && here.record.key !== key;
      found = misplaced ? {} : { ...here, outdated: cipher !== this.#unlocked[0] };
    }
    return found;
  }

  /**
   * Reads, and stores what `decide` makes of that, with no other tab coming between. `null` deletes
   * the record and `undefined` leaves it. Gives whether anything was done.
   */
  swap(
    key: string,
    decide: (current: Found | undefined) => StoreRecord | null | undefined,
  ): Task<boolean> {
    return this.#driver.exclusively(() => this.#swap(key, decide));
  }

  delete(key: string): Task<void> {
    return this.#driver.exclusively(() => this.#erase(key, this.#unlocked));
  }

  /** Needs no secret. */
  clear(): Task<void> {
    return this.#driver.exclusively(() => this.#clear());
  }

  /** The keys that have a record. One that cannot be decrypted has no key to list. */
  *keys(): Task<Set<string>> {
    const keys = new Set<string>();
    for (const cipher of [...this.#unlocked].reverse()) {
      const prefix = this.#prefixOf(cipher);
      for (const address of yield* this.#addresses(prefix)) {
        const key = cipher.digest
          ? (yield* this.#open(address, cipher))?.record?.key
          : address.slice(prefix.length);
        if (typeof key === 'string') keys.add(key);
      }
    }
    return keys;
  }

  get #unlocked(): NonNullable<Ciphers> {
    if (!this.ciphers) throw lockedStore();
    return this.ciphers;
  }

  *#swap(key: string, decide: Parameters<RecordTable['swap']>[1]): Task<boolean> {
    const next = decide(yield* this.read(key));
    if (next) yield* this.#write(next);
    else if (next === null) yield* this.#erase(key, this.#unlocked);
    return next !== undefined;
  }

  *#write(record: StoreRecord): Task<void> {
    const [cipher, ...earlier] = this.#unlocked;
    const recordKey = yield* this.#address(record.key, cipher);
    const text = JSON.stringify(record);
    const packed = yield* wait(cipher.pack(recordKey, { text }, false));
    yield* wait(this.#driver.set(recordKey, packed as string));
    try {
      yield* this.#erase(record.key, earlier);
    } catch {
      // The value is stored, and hides the old copy until the next write or delete removes that.
    }
  }

  /** Oldest first, so that a failure halfway uncovers no older value. */
  *#erase(key: string, ciphers: NonNullable<Ciphers>): Task<void> {
    for (const cipher of [...ciphers].reverse()) {
      yield* wait(this.#driver.delete(yield* this.#address(key, cipher)));
    }
  }

  *#clear(): Task<void> {
    for (const address of yield* this.#addresses(this.#driver.prefix)) {
      yield* wait(this.#driver.delete(address));
    }
  }

  *#open(recordKey: string, cipher: Cipher): Task<Found | undefined> {
    let packed: unknown;
    try {
      packed = yield* wait(this.#driver.get(recordKey));
    } catch (error) {
      if (isSilent(error)) throw error;
      // This throws too if the fault is the storage's. If not, the record can still be replaced.
      yield* wait(this.#driver.get(this.#driver.prefix));
      return { error };
    }
    if (packed === undefined || packed === null) return undefined;
    try {
      const { text } = yield* wait(cipher.unpack(recordKey, packed));
      return { text, record: parseRecord(text) };
    } catch {
      return {}; // Damaged, which each operation answers in its own way.
    }
  }

  *#address(key: string, cipher: Cipher): Task<string> {
    check('key', key, typeof key === 'string', ngDevMode && 'a string');
    const name = cipher.digest ? yield* wait(cipher.digest(this.#driver.prefix + key)) : key;
    return this.#prefixOf(cipher) + name;
  }

  *#addresses(prefix: string): Task<string[]> {
    const listed = yield* wait(this.#driver.keys(prefix));
    return [...listed].filter((address) => address.startsWith(prefix));
  }

  #prefixOf(cipher: Cipher): string {
    return `${this.#driver.prefix}${cipher.id}:`;
  }
}
