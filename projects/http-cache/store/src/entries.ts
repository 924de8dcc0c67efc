import { damagedRecord, newerRecord } from './errors';
import { createRecord, endOf, hasEnded, isKnownFormat, type StoreRecord } from './record';
import type { Found, RecordTable } from './record-table';
import type { Values } from './values';
import type { Task } from './storage-types';

/** A stored value as an operation left it. */
export interface Entry {
  readonly value: unknown;
  readonly endsAt: number;
  /** Whether it had one use, and this was it. */
  readonly taken?: boolean;
}

interface Loaded {
  readonly found: Found;
  /** In the current version. */
  readonly record: StoreRecord;
  readonly value: unknown;
}

/**
 * The rules of a store's values: expiry, single use, versions and validity.
 *
 * The application's own code never runs under a lock. What an operation stores after running it, it
 * stores only if the record is still the one that it read.
 */
export class Entries {
  readonly #records: RecordTable;
  readonly #values: Values;

  constructor(records: RecordTable, values: Values) {
    this.#records = records;
    this.#values = values;
  }

  /** Reads without counting as a use. */
  *peek(key: string): Task<Entry | undefined> {
    const loaded = yield* this.#load(key);
    if (!loaded) return undefined;
    const { found, record, value } = loaded;
    if (record !== found.record) yield* this.#tidy(key, found, record);
    return { value, endsAt: endOf(record) };
  }

  *use(key: string): Task<Entry | undefined> {
    for (;;) {
      const loaded = yield* this.#load(key);
      if (!loaded) return undefined;
      const { found, record, value } = loaded;
      if (!record.oneUse) {
        const used = record.idle === undefined ? record : { ...record, used: Date.now() };
        if (used !== found.record) yield* this.#tidy(key, found, used);
        return { value, endsAt: endOf(used) };
      }
      if (yield* this.#replace(key, found, null)) return { value, endsAt: 0, taken: true };
    }
  }

  *has(key: string): Task<boolean> {
    return !!(yield* this.#find(key));
  }

  *keys(): Task<string[]> {
    const keys: string[] = [];
    for (const key of yield* this.#records.keys()) if (yield* this.has(key)) keys.push(key);
    return keys.sort();
  }

  /** Stores only what can be read back. */
  *put(record: StoreRecord): Task<Entry> {
    const value = yield* this.#values.revive(record.key, record.value);
    yield* this.#records.swap(record.key, (current) => {
      this.#refuseNewer(record.key, current);
      return record;
    });
    return { value, endsAt: endOf(record) };
  }

  /** Like `put`, but does nothing if the key has a value. Gives whether it stored the record. */
  *add(record: StoreRecord): Task<boolean> {
    yield* this.#values.revive(record.key, record.value);
    return yield* this.#replace(record.key, undefined, record);
  }

  /** Keeps the lifetime, but ends the idleness. Starts over if another tab came first. */
  *update(key: string, change: (value: unknown) => unknown): Task<Entry> {
    const { version } = this.#values;
    for (;;) {
      const loaded = yield* this.#load(key);
      const stored = this.#values.encode(
        key,
        change(loaded ? loaded.value : this.#values.defaultOf(key)),
      );
      const idle = loaded?.record.idle;
      const record = { ...loaded?.record, ...createRecord(key, version, stored, { idle }) };
      const value = yield* this.#values.revive(key, stored);
      if (yield* this.#replace(key, loaded?.found, record)) return { value, endsAt: endOf(record) };
    }
  }

  *#load(key: string): Task<Loaded | undefined> {
    const found = yield* this.#find(key);
    if (!found) return undefined;
    if (!found.record) throw found.error ?? damagedRecord(key);
    this.#refuseNewer(key, found);
    const record = yield* this.#values.migrate(found.record);
    return { found, record, value: yield* this.#values.revive(key, record.value) };
  }

  /** In passing, deletes a record that has ended and moves one of an earlier secret. */
  *#find(key: string): Task<Found | undefined> {
    const found = yield* this.#records.read(key);
    if (!found?.record) return found;
    if (hasEnded(found.record)) return void (yield* this.#tidy(key, found, null));
    if (found.outdated && isKnownFormat(found.record)) yield* this.#tidy(key, found, found.record);
    return found;
  }

  #refuseNewer(key: string, found: Found | undefined): void {
    if ((unlessEnded(found)?.record?.version ?? 0) > this.#values.version) throw newerRecord(key);
  }

  /** Stores `next` only if the key still has what was found. */
  #replace(key: string, found: Found | undefined, next: StoreRecord | null): Task<boolean> {
    return this.#records.swap(key, (current) => {
      const unchanged = found ? current?.text === found.text : !unlessEnded(current);
      return unchanged ? next : undefined;
    });
  }

  /** A write that a read makes on the side. */
  *#tidy(key: string, found: Found, next: StoreRecord | null): Task<void> {
    try {
      yield* this.#replace(key, found, next);
    } catch {
      // A full storage must stay readable. The record is as it was, and the next read tries again.
    }
  }
}

function unlessEnded(found: Found | undefined): Found | undefined {
  return found?.record && hasEnded(found.record) ? undefined : found;
}
