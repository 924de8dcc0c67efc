import { inject, Injectable, signal } from '@angular/core';
import { ɵPLAIN as PLAIN, ɵsandbox as sandbox } from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import { outboxLocked, unreadableWrite } from '../common/errors';
import { OutboxContext } from '../common/outbox-context';
import { SETTINGS } from '../common/options';
import {
  decodeAttachment,
  decodeWrite,
  encodeAttachment,
  encodeWrite,
  isWriteRecord,
} from '../record/format';
import type { Bytes } from '../record/body';
import { restoreProgress } from '../record/stored-progress';
import type { Progress, Write } from '../record/write';
import { Connection, SILENCE_LIMIT } from './connection';
import {
  type Edit,
  commitEdits,
  isQuotaError,
  type JournalUpdate,
  type Position,
  readAttachment,
} from './journal';
import { OutboxChannel } from './outbox-channel';
import { discard, type Fate, type Removal, supersede } from './removal';
import { WriteList } from './write-list';
import type { Cipher } from '../record/storage-types';

/** A write has failed or gone. Why it went is `'unknown'` if the log no longer tells. */
export interface EndedWrite {
  readonly write: Write;
  readonly fate: Fate | 'failed' | 'erased' | 'unknown';
  readonly outcome?: Removal['outcome'];
}

/** A write to store. */
export interface NewWrite {
  readonly write: Write;
  readonly attachment?: Blob;
  /** The ids of the writes that it takes the place of, unless they are on the network by then. */
  readonly superseded: readonly string[];
  readonly isWanted: () => boolean | undefined;
}

/** The ciphers of the moment, the current one first; `null` while locked. */
export type Ciphers = readonly Cipher[] | null;

const UNENCRYPTED: Ciphers = [PLAIN];

/** This tab's copy of the stored writes. It changes only by what the database has committed. */
@Injectable()
export class Queue {
  /** Changes whenever the copy may have. */
  readonly version = signal(0);
  /** Leaves out the writes that this tab has concluded. */
  readonly ended = new Subject<EndedWrite>();
  /** Emits after each catching up with the database, and after any `ended` that it brought. */
  readonly synced = new Subject<void>();

  readonly #context = inject(OutboxContext);
  readonly #connection = inject(Connection);
  readonly #channel = inject(OutboxChannel);
  readonly #keyring = sandbox() ? undefined : inject(SETTINGS).encryption?.ɵopen(SILENCE_LIMIT);
  readonly #writes = new WriteList();
  /** The ids of the records that could not be opened. */
  readonly #unopened = new Set<string>();
  /** Removals that are added to every transaction until one commits. */
  readonly #concluded = new Map<string, Removal>();
  #ciphers: Ciphers = UNENCRYPTED;
  #position?: Position;
  #lastTask: Promise<unknown> = Promise.resolve();
  #nextSync?: Promise<void>;

  constructor() {
    this.#context.destroyed.subscribe(() => this.#keyring?.close());
  }

  get isLoaded(): boolean {
    return this.version() > 0;
  }

  get isLocked(): boolean {
    return !this.#ciphers;
  }

  get(id: string): Write | undefined {
    return this.#writes.get(id);
  }

  count(scope: string | null): number {
    return this.#writes.count(scope);
  }

  /** The writes of a scope that the current secret opens, oldest first. */
  *of(scope: string | null): Iterable<Write> {
    if (!this.#ciphers) return;
    for (const write of this.#writes.of(scope)) {
      if (write.cipher === null || this.#ciphers.some(({ id }) => id === write.cipher)) yield write;
    }
  }

  /** The write to send next. */
  next(scope: string | null): Write | undefined {
    for (const write of this.of(scope)) if (!write.progress.failed) return write;
    return undefined;
  }

  /** Whether the encryption is locked over writes that may be waiting in this scope. */
  isLockedOver(scope: string | null): boolean {
    return this.isLocked && this.#unopened.size + this.count(scope) > 0;
  }

  async ciphers(): Promise<Ciphers> {
    return this.#keyring ? this.#keyring.ciphers() : UNENCRYPTED;
  }

  /** The secret, read so that a `computed` follows the signals behind it. */
  trackSecret(): unknown {
    try {
      const secret = this.#keyring?.trackSecret();
      Promise.resolve(secret).catch(() => undefined);
      return secret;
    } catch {
      return undefined; // The next sync asks too, and reports the error.
    }
  }

  /** Catches up with the database. Calls made before it starts share one transaction. */
  sync(): Promise<void> {
    return (this.#nextSync ??= this.#inOrder(() => {
      this.#nextSync = undefined;
      return this.#commit();
    }));
  }

  /** Resolves once the write is on disk. If it rejects, the write is not stored. */
  async add(
    { write, attachment: blob, superseded, isWanted }: NewWrite,
    ciphers: Ciphers,
  ): Promise<void> {
    if (!ciphers) throw outboxLocked();
    const { id } = write;
    const add = await encodeWrite(write, ciphers[0]);
    const attachment = blob && (await encodeAttachment(id, blob, ciphers[0]));
    const remove = (progress?: Progress): Removal | undefined =>
      isWanted() === false ? undefined : supersede(progress);
    const removals = superseded.map((id) => ({ id, remove }));
    await this.#inOrder(() =>
      this.#commit([...removals, { id, add, attachment, isWanted }], write),
    );
  }

  /** `update` sees the stored progress, which another tab may just have changed. */
  update(id: string, update: (progress: Progress) => Progress | undefined): Promise<void> {
    return this.#inOrder(() => this.#commit([{ id, update }]));
  }

  /**
   * Records that an attempt is about to be made, if the stored progress allows one, and gives the
   * progress from before. So any tab, and this one after a crash, knows that it may have arrived.
   */
  async beginAttempt(
    id: string,
    isDue: (progress: Progress) => boolean,
  ): Promise<Progress | undefined> {
    let before: Progress | undefined;
    const begin = (progress: Progress): Progress | undefined => {
      before = isDue(progress) ? progress : undefined;
      return before && { ...before, reach: 'sending' };
    };
    try {
      await this.update(id, begin);
    } catch (error) {
      // A full storage must not keep the queue from draining, so only this tab's copy tells.
      if (!isQuotaError(error)) throw error;
      await this.sync();
      const write = this.get(id);
      const progress = write && begin(write.progress);
      if (progress) this.#writes.set({ ...write, progress });
    }
    return before;
  }

  discard(id: string): Promise<void> {
    return this.#inOrder(() => this.#commit([{ id, remove: discard }]));
  }

  /** Drops a write that has its final answer: here at once, from the database with the next sync. */
  conclude(write: Write, removal: Removal): void {
    this.#concluded.set(write.id, removal);
    this.#writes.delete(write);
    this.version.update((version) => version + 1);
  }

  /** Rejects if the storage fails. The function that it gives rejects if the content is damaged. */
  async loadAttachment(write: Write): Promise<() => Promise<Bytes>> {
    const ciphers = this.#ciphers ?? [];
    const value = await readAttachment(this.#connection, write.id);
    return () => decodeAttachment(write, value, ciphers);
  }

  #inOrder(task: () => Promise<void>): Promise<void> {
    return this.#context.inBackground(() => {
      const result = this.#lastTask.then(task);
      this.#lastTask = result.catch(() => undefined); // Its own caller gets the error.
      return result;
    });
  }

  async #commit(own: readonly Edit[] = [], added?: Write): Promise<void> {
    const ciphers = this.#context.isDestroyed ? this.#ciphers : await this.ciphers();
    const removals = [...this.#concluded].map(([id, removal]) => ({ id, remove: () => removal }));
    // A write that was removed first would not be there to repeat its invalidation after a crash.
    if (removals.length) await this.#context.invalidations();
    const edits = [...removals, ...own];
    // Other keys may open other records, so all are read again.
    const mustReread = ciphers !== this.#ciphers && this.#unopened.size > 0;
    const update = await commitEdits(this.#connection, edits, this.#position, mustReread);

    if (edits.length) this.#channel.announceChange();
    const writes = await this.#open(update, ciphers, added);
    this.#ciphers = ciphers;
    this.#apply(update, writes);
    for (const { id } of removals) this.#concluded.delete(id);
  }

  /** The writes in an update. One that cannot be opened is reported once, and left in storage. */
  async #open(
    { records, isComplete }: JournalUpdate,
    ciphers: Ciphers,
    added: Write | undefined,
  ): Promise<Write[]> {
    const writes: Write[] = [];
    for (const id of isComplete ? this.#unopened : records.keys()) {
      if (records.get(id) === undefined) this.#unopened.delete(id);
    }
    for (const [id, record] of records) {
      if (record === undefined) continue;
      try {
        if (!isWriteRecord(record)) throw unreadableWrite();
        const { order, cipher } = record;
        const progress = restoreProgress(record.progress);
        // What is in memory still has the predicates and anonymous buckets that storage lacks.
        const known = id === added?.id ? added : this.get(id);
        writes.push(
          known
            ? { ...known, order, cipher, progress }
            : await decodeWrite(id, record, ciphers ?? []),
        );
        this.#unopened.delete(id);
      } catch (error) {
        if (ciphers && !this.#unopened.has(id)) this.#context.report(unreadableWrite(error));
        this.#unopened.add(id);
      }
    }
    return writes.sort((a, b) => a.order - b.order);
  }

  /** Synchronous, so that nobody sees half of an update. */
  #apply(
    { position, records, isComplete, removals }: JournalUpdate,
    writes: readonly Write[],
  ): void {
    const ended: EndedWrite[] = [];
    const fallback = position?.epoch === this.#position?.epoch ? 'unknown' : 'erased';
    for (const id of isComplete ? [...this.#writes.ids()] : records.keys()) {
      const write = this.get(id);
      if (!write || isWriteRecord(records.get(id))) continue;
      this.#writes.delete(write);
      ended.push({ write, fate: fallback, ...removals.get(id) });
    }
    for (const write of writes) {
      if (this.#concluded.has(write.id)) continue;
      const wasPending = this.get(write.id)?.progress.failed === false;
      this.#writes.set(write);
      if (wasPending && write.progress.failed) ended.push({ write, fate: 'failed' });
    }
    this.#position = position;
    this.version.update((version) => version + 1);
    for (const end of ended) this.ended.next(end);
    this.synced.next();
  }
}
