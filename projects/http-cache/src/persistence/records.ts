import type { NgZone } from '@angular/core';
import {
  type ɵDirectDriver as DirectDriver,
  ɵOrderedDriver as OrderedDriver,
  ɵpack as pack,
  type ɵPacket as Packet,
  ɵrun as run,
  type StorageDriver,
  type ɵTask as Task,
  ɵunpack as unpack,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import type { Settings } from '../config/settings';
import type { Entry, EntrySummary } from '../memory/entry';
import { damagedEntry } from './errors';
import { Ledger, type Row } from './ledger';
import { decodeEntry, decodeSummary } from './record-format';
import { RecordNames, type Seal } from './record-names';
import { READ_LIMIT, Watchdog, WRITE_LIMIT } from './watchdog';

/** One record, for as long as no other operation of this page can come between. */
export class OpenRecord {
  constructor(
    private readonly records: Records,
    private readonly driver: DirectDriver,
    readonly name: string,
    private readonly seal: Seal,
  ) {}

  /** What the record holds: from the ledger, or else by reading it. `undefined` if there is none. */
  *row(): Task<Row | undefined> {
    return this.records.ledger.rows.get(this.name) ?? (yield* this.reread());
  }

  *reread(): Task<Row | undefined> {
    const value = yield* wait(this.driver.get(this.name));
    if (value === undefined) return void this.records.ledger.delete(this.name);
    let summary: EntrySummary | undefined;
    try {
      const packet = yield* wait(unpack(value, { cipher: this.seal, recordKey: this.name }));
      summary = decodeSummary(packet, this.records.storage, this.records.release);
    } catch {
      // A row without a summary is how the ledger says "damaged".
    }
    const row = { size: sizeOf(this.name, value), summary };
    this.records.ledger.set(this.name, row);
    return row;
  }

  *put(value: unknown, summary: EntrySummary): Task<void> {
    // Whether a failed write took effect is unknown.
    this.records.ledger.doubt(this.name);
    yield* wait(this.driver.set(this.name, value));
    this.records.ledger.set(this.name, { size: sizeOf(this.name, value), summary });
  }

  *delete(): Task<void> {
    yield* wait(this.driver.delete(this.name));
    this.records.ledger.delete(this.name);
  }
}

/** The cache's records in one driver: in order, under a time limit, and noted in a ledger. */
export class Records {
  readonly ledger = new Ledger();
  readonly names: RecordNames;
  readonly watchdog: Watchdog;
  readonly release: string | undefined;
  readonly #driver: OrderedDriver;

  constructor(
    readonly storage: string,
    driver: StorageDriver,
    settings: Settings,
    zone: NgZone,
  ) {
    this.names = new RecordNames(settings.namespace);
    this.watchdog = new Watchdog(zone, () => driver.get(this.names.prefix));
    this.release = settings.version?.toString();
    this.#driver = new OrderedDriver(driver);
  }

  *list(prefix: string, limit = WRITE_LIMIT): Task<string[]> {
    return yield* wait(this.watchdog.watch(this.#driver.keys(prefix), limit));
  }

  *open<T>(name: string, seal: Seal, task: (record: OpenRecord) => Task<T>): Task<T> {
    const result = this.#driver.exclusive(name, (driver) =>
      run(task(new OpenRecord(this, driver, name, seal))),
    );
    return yield* wait(this.watchdog.watch(result, WRITE_LIMIT));
  }

  /** Throws if the record is damaged. */
  *read(name: string, seal: Seal): Task<Entry | undefined> {
    const value = yield* wait(this.watchdog.watch(this.#driver.get(name), READ_LIMIT));
    if (value === undefined) return undefined;
    try {
      const packet = yield* wait(unpack(value, { cipher: seal, recordKey: name }));
      return decodeEntry(packet, this.storage, this.release);
    } catch (error) {
      throw damagedEntry(error);
    }
  }

  delete(name: string): Task<void> {
    return this.open(name, undefined, (record) => record.delete());
  }

  *pack(packet: Packet, name: string, cipher: Seal): Task<unknown> {
    const { structured } = this.#driver;
    return yield* wait(pack(packet, { structured, cipher, recordKey: name }));
  }

  /** A note is a short text that the cache keeps beside its records. */
  *getNote(name: string): Task<unknown> {
    return yield* wait(this.watchdog.watch(this.#driver.get(name), READ_LIMIT));
  }

  *setNote(name: string, text: string): Task<void> {
    yield* wait(this.watchdog.watch(this.#driver.set(name, text), WRITE_LIMIT));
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
