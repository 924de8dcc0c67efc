import type { NgZone } from '@angular/core';
import {
  ɵPLAIN as PLAIN,
  ɵrun as run,
  type StorageDriver,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import type { Settings } from '../../core/settings';
import type { Entry, EntrySummary } from '../../model/entry';
import { damagedEntry } from './errors';
import { OrderedDriver } from './ordered-driver';
import { RecordIndex, type Row } from './record-index';
import { decodeEntry, decodeSummary, outdateRecord } from './record-format';
import { RecordNames } from './record-names';
import { READ_LIMIT, StorageTimeout, WRITE_LIMIT } from './storage-timeout';
import type { Cipher, Task } from '../../model/storage-types';

/** One record, for as long as no other operation of this page can come between. */
export class OpenRecord {
  constructor(
    private readonly records: RecordStore,
    private readonly driver: StorageDriver,
    readonly name: string,
    private readonly cipher: Cipher,
  ) {}

  /** What the record holds: from the index, or else by reading it. `undefined` if there is none. */
  *row(): Task<Row | undefined> {
    return this.records.index.rows.get(this.name) ?? (yield* this.reread());
  }

  *reread(): Task<Row | undefined> {
    let value: unknown;
    let summary: EntrySummary | undefined;
    try {
      // This fails for a record whose file is gone from the disk, which must not hold up the rest.
      value = yield* wait<unknown>(this.driver.get(this.name));
      if (value === undefined || value === null) return void this.records.index.delete(this.name);
      const packet = yield* wait(this.cipher.unpack(this.name, value));
      summary = decodeSummary(packet, this.records.storage, this.records.release);
    } catch {
      // A row without a summary is how the index says "damaged".
    }
    const row = { size: sizeOf(this.name, value), summary };
    this.records.index.set(this.name, row);
    return row;
  }

  *put(value: unknown, summary: EntrySummary): Task<void> {
    // Whether a failed write took effect is unknown.
    this.records.index.doubt(this.name);
    yield* wait(this.driver.set(this.name, value as string));
    this.records.index.set(this.name, { size: sizeOf(this.name, value), summary });
  }

  /** Writes the record again as outdated, and tells whether that could be done. */
  *outdate(): Task<boolean> {
    const { name, cipher, records } = this;
    try {
      const packet = yield* wait(cipher.unpack(name, yield* wait<unknown>(this.driver.get(name))));
      const outdated = outdateRecord(packet);
      const value = yield* wait(cipher.pack(name, outdated, records.structured));
      yield* this.put(value, decodeSummary(outdated, records.storage, records.release)!);
      return true;
    } catch {
      return false; // It is gone or damaged, or the storage is full.
    }
  }

  *delete(): Task<void> {
    yield* wait(this.driver.delete(this.name));
    this.records.index.delete(this.name);
  }
}

/** The cache's records in one driver: in order, under a time limit, and noted in an index. */
export class RecordStore {
  readonly index = new RecordIndex();
  readonly names: RecordNames;
  readonly timeout: StorageTimeout;
  readonly release: string | undefined;
  /** Whether the driver holds more than strings. */
  readonly structured: boolean;
  readonly #driver: OrderedDriver;

  constructor(
    readonly storage: string,
    driver: StorageDriver,
    settings: Settings,
    readonly zone: NgZone,
  ) {
    this.names = new RecordNames(settings.namespace);
    this.timeout = new StorageTimeout(zone, () => driver.get(this.names.prefix));
    this.release = settings.version?.toString();
    this.structured = driver.structured === true;
    this.#driver = new OrderedDriver(driver);
  }

  *list(prefix: string, limit = WRITE_LIMIT): Task<string[]> {
    return yield* wait(this.timeout.watch(this.#driver.keys(prefix), limit));
  }

  *open<T>(
    name: string,
    cipher: Cipher,
    task: (record: OpenRecord) => Task<T>,
    limit = WRITE_LIMIT,
  ): Task<T> {
    const result = this.#driver.exclusive(name, (driver) =>
      run(task(new OpenRecord(this, driver, name, cipher))),
    );
    return yield* wait(this.timeout.watch(result, limit));
  }

  /** Throws if the record is damaged. */
  *read(name: string, cipher: Cipher): Task<Entry | undefined> {
    const value = yield* wait(this.timeout.watch(this.#driver.get(name), READ_LIMIT));
    if (value === undefined) return undefined;
    try {
      const packet = yield* wait(cipher.unpack(name, value));
      return decodeEntry(packet, this.storage, this.release);
    } catch (error) {
      throw damagedEntry(error);
    }
  }

  delete(name: string): Task<void> {
    return this.open(name, PLAIN, (record) => record.delete());
  }

  /** A note is a short text that the cache keeps beside its records. */
  *getNote(name: string, limit = READ_LIMIT): Task<unknown> {
    try {
      return yield* wait(this.timeout.watch(this.#driver.get(name), limit));
    } catch (error) {
      // Its file is gone for good, so it is given as a damaged text, which its owner replaces.
      if ((error as Error | undefined)?.name === 'NotReadableError') return 'lost';
      throw error;
    }
  }

  *setNote(name: string, text: string): Task<void> {
    const result = this.#driver.exclusive(name, (driver) => driver.set(name, text));
    yield* wait(this.timeout.watch(result, WRITE_LIMIT));
  }

  close(): void {
    this.#driver.close();
  }
}

/** In characters and bytes, key included, which is how Web Storage counts. */
export function sizeOf(name: string, value: unknown): number {
  const parts = [name, value].flat() as ({ length?: number } | null)[];
  return parts.reduce((size, part) => size + (Number(part?.length) || 0), 0);
}
