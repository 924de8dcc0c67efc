import { get, update } from 'idb-keyval';
import type { Bytes } from './bytes';
import { Database } from '../drivers/database';
import type { Watcher } from './encryption';
import { silentKeyDatabase } from './errors';
import { SecretTimeout } from './secret-timeout';

const NAME = 'ngx-http-cache-keys';

interface Stretching {
  readonly version: 1;
  readonly salt: Bytes;
  /** Every count that records may have been written with, the highest first. */
  readonly iterations: readonly number[];
}

interface DeviceKey {
  readonly version: 1;
  readonly key: CryptoKey;
}

/** The origin's salt and device key, on which all tabs agree. Create it in an injection context. */
export class KeyDatabase {
  readonly #database: Database;
  readonly #timeout: SecretTimeout;
  readonly #watch: Watcher;
  /** Look-ups that no caller has had an answer from, so that a silent database gets each once. */
  readonly #lookups = new Map<string, Promise<unknown>>();

  constructor(onErased: () => void, timeout?: number, watch: Watcher = (lookup) => lookup) {
    this.#watch = watch;
    this.#timeout = new SecretTimeout(timeout);
    this.#database = new Database(NAME, 'strict', () => {
      this.#lookups.clear();
      onErased();
    });
  }

  /** The salt, and counts of which the first is at least `iterations`. */
  stretching(iterations: number): Promise<Stretching> {
    return this.#establish<Stretching>('salt', (stored) => {
      const known = isStretching(stored) ? stored : undefined;
      if (known && known.iterations[0] >= iterations) return known;
      return {
        version: 1,
        salt: known?.salt ?? crypto.getRandomValues(new Uint8Array(16)),
        iterations: [iterations, ...(known?.iterations ?? [])],
      };
    });
  }

  async deviceKey(): Promise<CryptoKey> {
    // Made beforehand, since a transaction cannot wait for it.
    const key = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, [
      'encrypt',
      'decrypt',
    ]);
    const record = await this.#establish<DeviceKey>('device', (stored) =>
      isDeviceKey(stored) ? stored : { version: 1, key },
    );
    return record.key;
  }

  close(): void {
    this.#timeout.close();
    this.#database.close();
  }

  async #establish<T>(name: string, choose: (stored: unknown) => T): Promise<T> {
    const lookup = (this.#lookups.get(name) as Promise<T>) ?? this.#readOrWrite(name, choose);
    this.#lookups.set(name, lookup);
    let record: T | null | undefined;
    try {
      record = await this.#watch(this.#timeout.wait(lookup));
    } finally {
      if (record !== null) this.#lookups.delete(name);
    }
    if (record === null) throw silentKeyDatabase();
    return record;
  }

  async #readOrWrite<T>(name: string, choose: (stored: unknown) => T): Promise<T> {
    // Reading first is quicker, and works on a full disk.
    const stored: unknown = await get(name, this.#database.use);
    let record = choose(stored);
    if (record !== stored) {
      // Chosen again inside the transaction, where no other tab can come between.
      await update(name, (current: unknown) => (record = choose(current)), this.#database.use);
    }
    return record;
  }
}

function isStretching(value: unknown): value is Stretching {
  const { salt, iterations } = (value ?? {}) as Partial<Stretching>;
  return (
    salt instanceof Uint8Array &&
    Array.isArray(iterations) &&
    iterations.length > 0 &&
    iterations.every(isIterationCount)
  );
}

function isDeviceKey(value: unknown): value is DeviceKey {
  return (value as Partial<DeviceKey> | null | undefined)?.key instanceof CryptoKey;
}

export function isIterationCount(value: number): boolean {
  return Number.isInteger(value) && value > 0 && value < 2 ** 32;
}
