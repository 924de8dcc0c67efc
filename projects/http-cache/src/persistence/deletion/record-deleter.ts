import type { NgZone } from '@angular/core';
import { ɵPLAIN as PLAIN, ɵwait as wait } from 'ngx-http-cache/storage';
import type { Cipher, Keyring, MaybePromise, Task } from '../../model/storage-types';
import { covers, isClear, type Removal } from '../log/decision';
import type { DecisionLog } from '../log/decision-log';
import { findRecords } from '../records/find-records';
import { Passes } from '../records/passes';
import type { Row } from '../records/record-index';
import type { OpenRecord, RecordStore } from '../records/record-store';
import { attempt, forEach } from '../records/tasks';
import { IdleJob } from '../upkeep/idle-job';
import { Tombstones } from './tombstones';

const UNENCRYPTED = [PLAIN];

/** What a deleter needs from its storage. */
interface Owner {
  readonly records: RecordStore;
  readonly log: DecisionLog | undefined;
  report(error: unknown): void;
  beforeDeleting(): MaybePromise<void>;
}

/**
 * Carries out removals in the records of one storage: those with a time, which the log has, in idle
 * time, and the others at once. What fails is tried again.
 */
export class RecordDeleter {
  readonly tombstones = new Tombstones();
  readonly #urgent = new Passes(() => this.#pass(false));
  readonly #idle = new Passes(() => this.#cleanUp());
  readonly #idleJob: IdleJob;
  #isClosed = false;
  #clearedOfOtherSecrets?: readonly Cipher[];

  constructor(
    private readonly owner: Owner,
    private readonly keyring: Keyring | undefined,
    zone: NgZone,
  ) {
    this.#idleJob = new IdleJob(zone, () => this.#start(this.#idle));
  }

  /** The end of the passes that a write must wait for, since they spare no newer record. */
  get busy(): PromiseLike<unknown> | undefined {
    return this.#urgent.busy;
  }

  /** Applies to reads at once. The result tells when the records show it: false if locked. */
  remove(removal: Removal): Task<boolean> {
    this.tombstones.add(removal, !!this.busy);
    return this.#urgent.await();
  }

  /** Applies to reads at once, and to the records in idle time. */
  removeLater(removal: Removal): void {
    this.tombstones.add(removal, true);
    this.#idleJob.schedule(0);
  }

  /** The ciphers to use, the current one first; `null` while locked. Resumes what was left undone. */
  *ciphers(): Task<readonly Cipher[] | null> {
    const ciphers = this.keyring ? yield* wait(this.keyring.ciphers()) : UNENCRYPTED;
    if (ciphers && this.tombstones.standing.size) {
      if (!this.busy && this.#due(false).length) this.#start(this.#urgent);
      if (!this.#idle.busy) this.#idleJob.schedule(0);
    }
    return ciphers;
  }

  /** `ciphers`, once the log is open too. */
  *unlock(): Task<readonly Cipher[] | null> {
    const ciphers = yield* this.ciphers();
    if (ciphers) yield* wait(this.owner.log?.open(ciphers));
    return ciphers;
  }

  /** Where encryption is impossible, the storage is as good as locked. */
  *ciphersIfAny(): Task<readonly Cipher[] | null> {
    if (!this.keyring) return UNENCRYPTED;
    return (yield* wait(attempt(wait(this.keyring.ciphers()), this.owner.report))) ?? null;
  }

  close(): void {
    this.#isClosed = true;
    this.#idleJob.stop();
  }

  #start(passes: Passes<unknown>): void {
    attempt(passes.await(), this.owner.report);
  }

  #due(isRecorded: boolean): Removal[] {
    return [...this.tombstones.standing].filter(({ time }) => (time !== undefined) === isRecorded);
  }

  *#cleanUp(): Task<void> {
    const { log } = this.owner;
    // The tab that made a decision is the one to note that it is done.
    const isOwed = this.#due(true).some(isInvalidation);
    if (!this.#due(true).length) return;
    if ((yield* this.#pass(true)) && isOwed && !this.#isClosed) yield* log!.save();
  }

  *#pass(isRecorded: boolean): Task<boolean> {
    const { standing } = this.tombstones;
    const ciphers = yield* this.ciphersIfAny();
    // Opening the log settles the times and the details of its decisions.
    if (isRecorded && ciphers) yield* wait(this.owner.log!.open(ciphers));
    let due = this.#due(isRecorded);
    const isExplicit = due.some(({ cause, kept }) => cause === 'explicit' && !kept);
    if (due.some(isInvalidation)) yield* wait(this.owner.beforeDeleting());

    if (!isRecorded && (due.some(coversAll) || (!ciphers && isExplicit))) {
      due = [...standing];
      yield* this.#deleteAll(() => true);
    } else if (ciphers) {
      // A closed page hears no other, so its save of the log might undo theirs. The next one cleans up.
      const isCalledOff = (): boolean => isRecorded && this.#isClosed;
      for (const cipher of ciphers) yield* this.#removeCovered(cipher, due, isCalledOff);
      if (isCalledOff()) return false;
      yield* this.#deleteOtherSecrets(ciphers, due, isExplicit);
    } else {
      return false;
    }
    for (const removal of due) {
      standing.delete(removal);
      if (isInvalidation(removal)) removal.done = true;
    }
    return true;
  }

  *#deleteAll(test: (name: string) => boolean): Task<void> {
    const { records } = this.owner;
    const names = yield* records.list(records.names.prefix);
    yield* forEach(names.filter(test), (name) => records.delete(name));
  }

  *#removeCovered(cipher: Cipher, due: readonly Removal[], isCalledOff: () => boolean): Task<void> {
    const { records } = this.owner;
    const selectors = due.flatMap((removal) => removal.selectors);
    yield* forEach(yield* findRecords(records, cipher, selectors), function* (name) {
      if (!isCalledOff())
        yield* records.open(name, cipher, (record) => removeIfCovered(record, due));
    });
  }

  /** Records of another secret cannot be examined, and would be served if that secret came back. */
  *#deleteOtherSecrets(
    ciphers: readonly Cipher[],
    due: readonly Removal[],
    isExplicit: boolean,
  ): Task<void> {
    const isOwed = this.#clearedOfOtherSecrets !== ciphers && due.some(isInvalidation);
    if (!this.keyring || !(isExplicit || isOwed)) return;
    const own = ciphers.map((cipher) => this.owner.records.names.under(cipher));
    yield* this.#deleteAll((name) => !own.some((prefix) => name.startsWith(prefix)));
    this.#clearedOfOtherSecrets = ciphers;
  }
}

function isInvalidation({ cause }: Removal): boolean {
  return cause !== 'upkeep';
}

function sparesNewer({ time, until }: Removal): boolean {
  return (time ?? until) !== undefined;
}

function coversAll(removal: Removal): boolean {
  return !sparesNewer(removal) && isClear(removal);
}

function* removeIfCovered(record: OpenRecord, due: readonly Removal[]): Task<void> {
  // A record that cannot be examined might match. Where another tab's newer records are to be
  // spared, it might be one of those, written by another release.
  const coverers = (row?: Row): Removal[] =>
    due.filter((removal) =>
      row?.summary
        ? covers(removal, row.summary)
        : row && (isInvalidation(removal) || !sparesNewer(removal)),
    );

  let row = yield* record.row();
  let found = coverers(row);
  // Another tab may have renewed the record since the index heard of it.
  if (found.length && found.every(sparesNewer)) found = coverers((row = yield* record.reread()));
  if (!found.length || (found.every(({ kept }) => kept) && (yield* record.outdate()))) return;
  yield* record.delete();
  if (row!.summary) for (const { onRemoved } of found) onRemoved?.(row!.summary);
}
