import {
  ɵisPromise as isPromise,
  ɵPLAIN as PLAIN,
  ɵrun as run,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { findRecords } from '../records/find-records';
import type { Row } from '../records/record-index';
import type { OpenRecord, RecordStore } from '../records/record-store';
import { attempt, forEach } from '../records/tasks';
import { covers, coversAll, type Tombstone, Tombstones } from './tombstones';
import { READ_LIMIT } from '../records/storage-timeout';
import type { Cipher, Keyring, MaybePromise, Task } from '../../model/storage-types';

const UNENCRYPTED = [PLAIN];

/** Carries out deletions in one storage, one pass at a time. What fails is tried again. */
export class RecordDeleter {
  readonly tombstones = new Tombstones();
  /** The end of the pass under way and of any that is queued. It never rejects. */
  busy: PromiseLike<unknown> | undefined;
  #queued: PromiseLike<void> | undefined;
  /**
   * Notes that say "a locked page held an invalidation". What it was cannot be written down
   * without the secret, so whoever finds another page's note drops everything.
   */
  readonly #heldPrefix: string;
  readonly #notes = new Set<string>();
  #notesRead?: { readonly ciphers: readonly Cipher[]; readonly done: MaybePromise<void> };
  #clearedOfOtherSecrets?: readonly Cipher[];

  constructor(
    private readonly records: RecordStore,
    private readonly keyring: Keyring | undefined,
    private readonly report: (error: unknown) => void,
    private readonly beforeDeleting: () => MaybePromise<void>,
  ) {
    this.#heldPrefix = records.names.note('held|');
  }

  /** Hides the records at once. The result tells when they are gone, or the deletion is held. */
  remove(tombstone: Tombstone): MaybePromise<void> {
    this.tombstones.add(tombstone, !!this.busy);
    return this.#flush();
  }

  /** The ciphers to use, the current one first; `null` while locked. Resumes what was left undone. */
  *unlock(): Task<readonly Cipher[] | null> {
    const ciphers = this.keyring ? yield* wait(this.keyring.ciphers()) : UNENCRYPTED;
    if (!ciphers) return null;
    if (this.keyring) yield* this.#readNotesOnce(ciphers);
    if (this.tombstones.standing.size && !this.busy) attempt(this.#retry(), this.report);
    return ciphers;
  }

  *#retry(): Task<void> {
    yield* wait(this.#flush());
  }

  #flush(): MaybePromise<void> {
    if (this.#queued) return this.#queued;
    const pass = (): MaybePromise<void> => {
      this.#queued = undefined;
      return run(this.#pass());
    };
    const result = this.busy ? (this.#queued = this.busy.then(pass)) : pass();
    if (isPromise(result)) {
      const end = (): void => {
        if (this.busy === busy) this.busy = undefined;
      };
      const busy = (this.busy = result.then(end, end));
    }
    return result;
  }

  *#pass(): Task<void> {
    // Where encryption is impossible, the storage is as good as locked.
    const ciphers = this.keyring
      ? yield* wait(attempt(wait(this.keyring.ciphers()), this.report))
      : UNENCRYPTED;
    const due = [...this.tombstones.standing];
    const isExplicit = due.some(({ cause }) => cause === 'explicit');
    const notes = [...this.#notes];
    if (due.some(isInvalidation)) yield* wait(this.beforeDeleting());

    if (due.some(coversAll) || (!ciphers && isExplicit)) {
      if (this.keyring) notes.push(...(yield* this.records.list(this.#heldPrefix)));
      yield* this.#deleteAll(() => true);
    } else if (ciphers) {
      for (const cipher of ciphers) yield* this.#deleteCovered(cipher, due);
      yield* this.#deleteOtherSecrets(ciphers, due, isExplicit);
    } else {
      return yield* this.#hold(due);
    }
    for (const tombstone of due) this.tombstones.standing.delete(tombstone);
    yield* forEach(notes, (note) => this.records.delete(note));
    for (const note of notes) this.#notes.delete(note);
  }

  *#deleteAll(test: (name: string) => boolean): Task<void> {
    const names = yield* this.records.list(this.records.names.prefix);
    yield* forEach(names.filter(test), (name) => this.records.delete(name));
  }

  *#deleteCovered(cipher: Cipher, due: readonly Tombstone[]): Task<void> {
    const selectors = due.flatMap((tombstone) => tombstone.selectors);
    const names = yield* findRecords(this.records, cipher, selectors);
    yield* forEach(names, (name) =>
      this.records.open(name, cipher, (record) => deleteIfCovered(record, due)),
    );
  }

  /** Records of another secret cannot be examined, and would be served if that secret came back. */
  *#deleteOtherSecrets(
    ciphers: readonly Cipher[],
    due: readonly Tombstone[],
    isExplicit: boolean,
  ): Task<void> {
    const isOwed = this.#clearedOfOtherSecrets !== ciphers && due.some(isInvalidation);
    if (!this.keyring || !(isExplicit || isOwed)) return;
    const own = ciphers.map((cipher) => this.records.names.under(cipher));
    yield* this.#deleteAll((name) => !own.some((prefix) => name.startsWith(prefix)));
    this.#clearedOfOtherSecrets = ciphers;
  }

  *#hold(due: readonly Tombstone[]): Task<void> {
    if (this.#notes.size || !due.some(isInvalidation)) return;
    const note = this.#heldPrefix + Math.random().toString(36).slice(2);
    yield* this.records.setNote(note, '');
    this.#notes.add(note);
  }

  *#readNotesOnce(ciphers: readonly Cipher[]): Task<void> {
    if (this.#notesRead?.ciphers !== ciphers)
      this.#notesRead = { ciphers, done: run(this.#readNotes()) };
    try {
      yield* wait(this.#notesRead.done);
    } catch (error) {
      this.#notesRead = undefined;
      throw error;
    }
  }

  *#readNotes(): Task<void> {
    const notes = yield* this.records.list(this.#heldPrefix, READ_LIMIT);
    if (notes.every((note) => this.#notes.has(note))) return;
    this.tombstones.add({ selectors: [{}], cause: 'automatic' });
    for (const note of notes) this.#notes.add(note);
  }
}

function isInvalidation({ cause }: Tombstone): boolean {
  return cause !== 'upkeep';
}

function* deleteIfCovered(record: OpenRecord, due: readonly Tombstone[]): Task<void> {
  // A record that cannot be examined might match. Where another tab's newer records are to be
  // spared, it might be one of those, written by another release.
  const coverers = (row?: Row): Tombstone[] =>
    due.filter((tombstone) =>
      row?.summary ? covers(tombstone, row.summary) : row && tombstone.until === undefined,
    );

  let row = yield* record.row();
  const found = coverers(row);
  // Another tab may have renewed the record since the index heard of it.
  if (found.length && found.every(({ until }) => until !== undefined)) row = yield* record.reread();
  if (!coverers(row).length) return;
  yield* record.delete();
  if (row!.summary) for (const { onRemoved } of coverers(row)) onRemoved?.(row!.summary);
}
