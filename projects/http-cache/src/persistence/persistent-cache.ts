import {
  type Encryption,
  ɵisPromise as isPromise,
  type StorageDriver,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import { exactly, matchesAny, type Selector } from '../model/target';
import { type Entry, type EntrySummary, isAlive } from '../model/entry';
import type { Address } from '../model/address';
import { findRecords } from './records/find-records';
import { RecordEvictor, type Limits } from './upkeep/record-evictor';
import { IdleJob } from './upkeep/idle-job';
import { RecordDeleter } from './deletion/record-deleter';
import { RecordStore } from './records/record-store';
import { attempt, forEach } from './records/tasks';
import { covers, type Tombstone } from './deletion/tombstones';
import { READ_LIMIT } from './records/storage-timeout';
import { type Write, writeRecord } from './write-record';
import type { Keyring, MaybePromise, Task } from '../model/storage-types';

/** Long enough to stay out of the way of start-up. */
const FIRST_SWEEP_DELAY = 5000;
const SWEEP_DELAY = 60_000;

export interface PersistentCacheOptions {
  readonly name: string;
  readonly driver: StorageDriver;
  readonly limits: Limits;
  readonly encryption?: Encryption;
  /** Whether other tabs see the same records. */
  readonly isShared: boolean;
  /** Whether they may see a record only after the message that announces it, as in localStorage. */
  readonly lags?: boolean;
}

/** Given each entry that a read finds, in the same turn in which it was checked to be valid. */
export type Receiver = (entry: Entry) => void;

type Finder = (entry: Entry, hasPreviousSeal: boolean) => void;

/**
 * One storage as the cache sees it. Reads never fail, and never give what has been deleted or
 * replaced since, however slow or faulty the driver. Create it in an injection context.
 */
export class PersistentCache {
  readonly records: RecordStore;
  readonly deleter: RecordDeleter;
  readonly evictor: RecordEvictor;
  readonly #keyring: Keyring | undefined;
  readonly #sweeps: IdleJob;
  /** By id, the latest write that has not ended. Any other write for that id gives way. */
  readonly #writes = new Map<string, Write>();
  readonly #reads = new Map<string, PromiseLike<void>>();

  constructor(
    protected readonly cache: CacheState,
    readonly options: PersistentCacheOptions,
  ) {
    this.records = new RecordStore(options.name, options.driver, cache.settings, cache.zone);
    this.#keyring = options.encryption?.ɵopen();
    this.deleter = new RecordDeleter(this.records, this.#keyring, this.report, () =>
      this.beforeDeleting(),
    );
    this.evictor = new RecordEvictor(this.records, options.limits);
    this.#sweeps = new IdleJob(cache.zone, () => attempt(this.#sweep(), this.report));
    this.scheduleSweep(FIRST_SWEEP_DELAY);
  }

  readonly report = (error: unknown, key?: string): void =>
    this.cache.activity.report(error, { storage: this.options.name, ...(key && { key }) });

  /** Reads the entry at an address. Callers who ask at the same time share one read. */
  read(address: Address, receive: Receiver): MaybePromise<void> {
    const { id } = address;
    const unwritten = this.#writes.get(id);
    if (unwritten) return receive(unwritten.entry);
    const known = this.#reads.get(id);
    if (known) return known;

    const task = this.#reading(receive, (found) => this.#find(address, found));
    const read = attempt(task, (error) => this.report(error, address.key));
    if (!isPromise(read)) return;
    const shared = read.then(() => {
      if (this.#reads.get(id) === shared) this.#reads.delete(id);
    });
    this.#reads.set(id, shared);
    return shared;
  }

  readAll(selectors: readonly Selector[], receive: Receiver): MaybePromise<void> {
    for (const { entry } of [...this.#writes.values()]) {
      if (matchesAny(selectors, entry.address)) receive(entry);
    }
    const task = this.#reading(receive, (found) => this.#findAll(selectors, found));
    return attempt(task, this.report);
  }

  *list(): Task<EntrySummary[]> {
    const seals = this.records.timeout.isSilent() ? null : yield* this.deleter.unlock();
    if (seals) yield* this.evictor.survey(seals);
    const rows = seals ? [...this.records.index.rows] : [];
    const { names } = this.records;
    const tombstones = [...this.deleter.tombstones.standing];
    return rows
      .filter(([name]) => seals!.some((seal) => name.startsWith(names.under(seal))))
      .flatMap(([, { summary }]) => summary ?? [])
      .filter((entry) => !tombstones.some((tombstone) => covers(tombstone, entry)))
      .concat([...this.#writes.values()].map(({ entry }) => entry))
      .filter((entry) => isAlive(entry, Date.now()));
  }

  /**
   * Stores an entry, and gives the name of its record. If it cannot be stored, the older record
   * goes instead. A fault is reported, and thrown too.
   */
  *write(entry: Entry, cause: Write['cause']): Task<string | undefined> {
    const { address } = entry;
    const earlier = this.#writes.get(address.id);
    const isLatest = (): boolean => this.#writes.get(address.id) === write;
    const write: Write = { entry, cause: (cause === 'touch' && earlier?.cause) || cause, isLatest };
    this.#writes.set(address.id, write);
    this.outdateReads(address);

    let name: string | undefined;
    try {
      return (name = yield* this.commit(write));
    } catch (error) {
      this.report(error, address.key);
      throw error;
    } finally {
      if (isLatest()) {
        this.#writes.delete(address.id);
        if (name === undefined) this.discard(address);
        else attempt(this.afterWrite(), this.report);
      }
    }
  }

  /** Hides the records at once, and ends when they are gone. A fault is reported, and thrown too. */
  *remove(tombstone: Tombstone): Task<void> {
    const selectors = [...tombstone.selectors];
    for (const [id, { entry }] of this.#writes) {
      if (!matchesAny(tombstone.selectors, entry.address)) continue;
      this.#writes.delete(id);
      // The record that it was to replace may be in other buckets.
      selectors.push(exactly(entry.address));
      tombstone.onRemoved?.(entry);
    }
    try {
      yield* wait(this.deleter.remove({ ...tombstone, selectors }));
    } catch (error) {
      this.report(error);
      throw error;
    }
  }

  /** Removes the record at an address, with nobody waiting. */
  discard(address: Address, until?: number): void {
    attempt(
      this.remove({ selectors: [exactly(address)], cause: 'upkeep', until }),
      () => undefined,
    );
  }

  /** The record at an address has changed, so the reads under way may give the old one. */
  outdateReads(address: Address): void {
    this.#reads.delete(address.id);
    this.deleter.tombstones.hideFromReads({ selectors: [exactly(address)], cause: 'upkeep' });
  }

  close(): void {
    this.#sweeps.stop();
    this.#keyring?.close();
    this.records.close();
  }

  protected commit(write: Write): Task<string | undefined> {
    return writeRecord(this, write);
  }

  protected beforeDeleting(): MaybePromise<void> {
    // For a subclass.
  }

  protected *afterWrite(): Task<void> {
    this.scheduleSweep(SWEEP_DELAY);
    const seals = yield* this.deleter.unlock();
    if (seals) yield* this.evictor.trim(seals);
  }

  protected scheduleSweep(delay: number): void {
    this.#sweeps.schedule(delay);
  }

  *#reading(receive: Receiver, find: (found: Finder) => Task<void>): Task<void> {
    if (this.records.timeout.isSilent()) return;
    const tombstones = this.deleter.tombstones.beginRead();
    try {
      yield* find((entry, hasPreviousSeal) => {
        const { id } = entry.address;
        if (this.#writes.has(id) || tombstones.some((tombstone) => covers(tombstone, entry)))
          return;
        receive(entry);
        if (hasPreviousSeal && this.cache.memory.get(id) === entry) {
          attempt(this.write(entry, 'set'), () => undefined);
        }
      });
    } finally {
      this.deleter.tombstones.endRead(tombstones);
    }
  }

  *#find(address: Address, found: Finder): Task<void> {
    const seals = (yield* this.deleter.unlock()) ?? [];
    for (const seal of seals) {
      for (const name of yield* this.records.names.of(seal, address)) {
        const entry = yield* this.records.read(name, seal);
        if (entry?.address.id === address.id) return found(entry, seal !== seals[0]);
      }
    }
  }

  *#findAll(selectors: readonly Selector[], found: Finder): Task<void> {
    const { records } = this;
    const seals = (yield* this.deleter.unlock()) ?? [];
    for (const seal of seals) {
      yield* forEach(yield* findRecords(records, seal, selectors, READ_LIMIT), function* (name) {
        const entry = yield* records.read(name, seal);
        if (entry && matchesAny(selectors, entry.address)) found(entry, seal !== seals[0]);
      });
    }
  }

  *#sweep(): Task<void> {
    const seals = this.records.timeout.isSilent() ? null : yield* this.deleter.unlock();
    if (seals && (yield* this.evictor.sweep(seals))) this.scheduleSweep(0);
  }
}
