import {
  type Encryption,
  ɵisPromise as isPromise,
  type StorageDriver,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import { exactly, matchesAny, type Selector } from '../model/target';
import { type Entry, type EntrySummary, isAlive, type Writable } from '../model/entry';
import type { Address } from '../model/address';
import { findRecords } from './records/find-records';
import { RecordEvictor, type Limits } from './upkeep/record-evictor';
import { IdleJob } from './upkeep/idle-job';
import { RecordDeleter } from './deletion/record-deleter';
import { RecordStore } from './records/record-store';
import { attempt, forEach, ignore, reporting } from './records/tasks';
import { Decider } from './decider';
import { covers, type Removal } from './log/decision';
import type { DecisionLog } from './log/decision-log';
import { READ_LIMIT, WRITE_LIMIT } from './records/storage-timeout';
import { type Write, writeRecord } from './write-record';
import type { Keyring, MaybePromise, Task } from '../model/storage-types';

/** Long enough to stay out of the way of start-up. */
const FIRST_SWEEP_DELAY = 5000;
const SWEEP_DELAY = 60_000;
/** How often a read is made while its record keeps being replaced. */
const MAX_READS = 3;

export interface PersistentCacheOptions {
  readonly name: string;
  readonly driver: StorageDriver;
  readonly limits: Limits;
  readonly encryption?: Encryption | null;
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
  readonly decider: Decider;
  readonly log: DecisionLog | undefined;
  readonly deleter: RecordDeleter;
  readonly evictor: RecordEvictor;
  readonly #keyring: Keyring | undefined;
  readonly #sweeps: IdleJob;
  /** By id, the latest write that has not ended. Any other write for that id gives way. */
  readonly #writes = new Map<string, Write>();
  readonly #reads = new Map<string, PromiseLike<void>>();
  /** For each read under way, the records that were replaced since it began. */
  readonly #replacedSince = new Set<Selector[]>();

  constructor(
    protected readonly cache: CacheState,
    readonly options: PersistentCacheOptions,
  ) {
    this.records = new RecordStore(options.name, options.driver, cache.settings, cache.zone);
    this.#keyring = options.encryption?.ɵopen(WRITE_LIMIT, (lookup) =>
      this.records.timeout.watch(lookup, READ_LIMIT),
    );
    this.deleter = new RecordDeleter(this, this.#keyring, cache.zone);
    this.decider = new Decider(cache, this);
    this.log = this.decider.log;
    this.evictor = new RecordEvictor(this.records, options.limits);
    this.#sweeps = new IdleJob(cache.zone, () => attempt(this.#sweep(), this.report));
    this.scheduleSweep(FIRST_SWEEP_DELAY);
  }

  readonly report = (error: unknown, key?: string): void =>
    this.cache.activity.report(error, { storage: this.options.name, ...(key && { key }) });

  /** Reads the entry at an address. If the storage is slow, it may be received after the end. */
  read(address: Address, receive: Receiver): MaybePromise<void> {
    const unwritten = this.#writes.get(address.id);
    if (unwritten) return receive(unwritten.entry);
    return this.#promptly(() => this.readPatiently(address, receive), address.key);
  }

  /** Waits also for a storage that counts as silent. Callers who ask at the same time share one read. */
  readPatiently(address: Address, receive: Receiver): MaybePromise<void> {
    const { id } = address;
    const known = this.#reads.get(id);
    if (known) return known;

    const task = this.#reading(receive, (found) => this.#find(address, found), address);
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
    return this.#promptly(() => attempt(task, this.report));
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
      .map((entry) => ({ ...entry }))
      .filter((entry) => this.#survives(entry, tombstones))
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
        // That may wait for a secret, and must then spare what another tab has stored since.
        if (name === undefined) this.discard(address, Math.max(entry.requestedAt, Date.now()));
        else attempt(this.afterWrite(), this.report);
      }
    }
  }

  /**
   * Applies to reads at once, and ends when the records show it. Gives false if that has to wait
   * for a secret. A fault is reported, and thrown too.
   */
  remove(removal: Removal): Task<boolean> {
    this.overtakeWrites(removal);
    return reporting(this.deleter.remove(removal), this.report);
  }

  /** Calls off the writes of deleted entries, and marks those of outdated ones. */
  overtakeWrites({ selectors, kept, time, onRemoved }: Removal): void {
    for (const [id, { entry, cause }] of [...this.#writes]) {
      if (!matchesAny(selectors, entry.address)) continue;
      if (kept) {
        (entry as Writable<Entry>).outdated = true;
        // A pass over the records may come too early for this one, which the log would cover.
        if (time === undefined) attempt(this.write(entry, cause), ignore);
      } else if (this.#writes.delete(id)) {
        // The record that it was to replace may be in other buckets.
        this.discard(entry.address);
        onRemoved?.(entry);
      }
    }
  }

  /** Removes the record at an address, with nobody waiting. */
  discard(address: Address, until?: number): void {
    attempt(this.remove({ selectors: [exactly(address)], cause: 'upkeep', until }), ignore);
  }

  /**
   * Another tab has saved a newer entry, and this page's older one may have been written over it.
   *
   * @param kept The newer one has a record. The older is then outdated and not deleted, since it
   * may be the only copy left for use offline.
   */
  giveWay(address: Address, requestedAt: number, kept: boolean): void {
    this.#writes.delete(address.id);
    const selectors = [exactly(address)];
    attempt(this.remove({ selectors, kept, cause: 'upkeep', until: requestedAt - 1 }), ignore);
  }

  /** The record at an address, or any, has changed. The reads under way may find the old one. */
  outdateReads(address?: Address): void {
    if (address) this.#reads.delete(address.id);
    for (const replaced of this.#replacedSince) replaced.push(address ? exactly(address) : {});
  }

  close(): void {
    this.#sweeps.stop();
    this.deleter.close();
    this.#keyring?.close();
    this.records.close();
  }

  beforeDeleting(): MaybePromise<void> {
    // For a subclass.
  }

  protected *commit(write: Write): Task<string | undefined> {
    if (this.log && !this.records.timeout.isSilent() && (yield* this.deleter.unlock())) {
      (write.entry as Writable<Entry>).stamp = this.log.stamp();
    }
    return yield* writeRecord(this, write);
  }

  protected *afterWrite(): Task<void> {
    this.scheduleSweep(SWEEP_DELAY);
    const seals = yield* this.deleter.unlock();
    if (seals) yield* this.evictor.trim(seals);
  }

  protected scheduleSweep(delay: number): void {
    this.#sweeps.schedule(delay);
  }

  /** Whether an entry from a record has not been deleted. It marks one that has been outdated. */
  #survives(entry: Writable<EntrySummary>, tombstones: readonly Removal[]): boolean {
    for (const decision of this.log?.decisions ?? []) {
      if (decision.kept && !decision.done) entry.outdated ||= covers(decision, entry);
    }
    for (const removal of tombstones) {
      if (!covers(removal, entry)) continue;
      if (!removal.kept) return false;
      entry.outdated = true;
    }
    return true;
  }

  #promptly(read: () => MaybePromise<void>, key?: string): MaybePromise<void> {
    const { timeout } = this.records;
    return attempt(wait(timeout.promptly(read)), (error) => this.report(error, key));
  }

  *#reading(
    receive: Receiver,
    find: (found: Finder) => Task<void>,
    wanted?: Address,
    tries = MAX_READS,
  ): Task<void> {
    if (!tries) return;
    const tombstones = this.deleter.tombstones.beginRead();
    const replaced: Selector[] = [];
    let hasFoundReplaced = false;
    this.#replacedSince.add(replaced);
    try {
      yield* find((entry, hasPreviousSeal) => {
        const { address } = entry;
        if (this.#writes.has(address.id)) return;
        if (matchesAny(replaced, address)) hasFoundReplaced = true;
        else if (this.#survives(entry, tombstones)) receive(entry);
        if (hasPreviousSeal && this.cache.memory.get(address.id) === entry) {
          attempt(this.write(entry, 'set'), ignore);
        }
      });
    } finally {
      this.deleter.tombstones.endRead(tombstones);
      this.#replacedSince.delete(replaced);
    }
    // Another tab may have saved the record just after this read found none.
    const hasMissed = wanted && matchesAny(replaced, wanted) && !this.cache.memory.get(wanted.id);
    if (hasFoundReplaced || hasMissed) yield* this.#reading(receive, find, wanted, tries - 1);
  }

  *#find(address: Address, found: Finder): Task<void> {
    const seals = yield* this.deleter.ciphers();
    if (!seals) return;
    // The first read of a page asks for the log and the record together.
    const opening = this.log?.open(seals);
    for (const seal of seals) {
      for (const name of yield* this.records.names.of(seal, address)) {
        const entry = yield* this.records.read(name, seal);
        if (entry?.address.id !== address.id) continue;
        yield* wait(opening);
        return found(entry, seal !== seals[0]);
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
