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
import type { Content, Progress, Write } from '../record/write';
import { Connection, SILENCE_LIMIT } from './connection';
import {
  type Edit,
  commitEdits,
  type Fate,
  type JournalUpdate,
  type Position,
  readAttachment,
} from './journal';
import { OutboxChannel } from './outbox-channel';
import { WriteList } from './write-list';
import type { Cipher } from '../record/storage-types';

/** A write has failed or gone. Why it went is `'unknown'` if the log no longer tells. */
export interface EndedWrite {
  readonly write: Write;
  readonly fate: Fate | 'failed' | 'erased' | 'unknown';
}

/** The ciphers of the moment, the current one first; `null` while locked. */
type Ciphers = readonly Cipher[] | null;

const UNENCRYPTED: Ciphers = [PLAIN];

/** This tab's copy of the stored writes. It changes only by what the database has committed. */
@Injectable()
export class Queue {
  /** Changes whenever the copy may have. */
  readonly version = signal(0);
  /** Leaves out the writes that this tab has concluded. */
  readonly ended = new Subject<EndedWrite>();

  readonly #context = inject(OutboxContext);
  readonly #connection = inject(Connection);
  readonly #channel = inject(OutboxChannel);
  readonly #keyring = sandbox() ? undefined : inject(SETTINGS).encryption?.ɵopen(SILENCE_LIMIT);
  readonly #writes = new WriteList();
  /** The ids of the records that could not be opened. */
  readonly #unopened = new Set<string>();
  /** Removals that are added to every transaction until one commits. */
  readonly #concluded = new Map<string, Fate>();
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
    return !this.#ciphers && this.#unopened.size + this.count(scope) > 0;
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
  async add(id: string, content: Content, blob: Blob | undefined, ciphers: Ciphers): Promise<void> {
    if (!ciphers) throw outboxLocked();
    const add = await encodeWrite(id, content, ciphers[0]);
    const attachment = blob && (await encodeAttachment(id, blob, ciphers[0]));
    await this.#inOrder(() => this.#commit({ id, add, attachment }, content));
  }

  /** `update` sees the stored progress, which another tab may just have changed. */
  update(id: string, update: (progress: Progress) => Progress | undefined): Promise<void> {
    return this.#inOrder(() => this.#commit({ id, update }));
  }

  discard(id: string): Promise<void> {
    return this.#inOrder(() => this.#commit({ id, remove: 'discarded' }));
  }

  /** Drops a write that has its final answer: here at once, from the database with the next sync. */
  conclude(write: Write, fate: Fate): void {
    this.#concluded.set(write.id, fate);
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

  async #commit(edit?: Edit, added?: Content): Promise<void> {
    const ciphers = this.#context.isDestroyed ? this.#ciphers : await this.ciphers();
    const removals = [...this.#concluded].map(([id, remove]) => ({ id, remove }));
    // A write that was removed first would not be there to repeat its invalidation after a crash.
    if (removals.some(({ remove }) => remove === 'delivered')) await this.#context.invalidations();
    const edits = edit ? [...removals, edit] : removals;
    // Other keys may open other records, so all are read again.
    const mustReread = ciphers !== this.#ciphers && this.#unopened.size > 0;
    const update = await commitEdits(this.#connection, edits, this.#position, mustReread);

    if (edits.length) this.#channel.announceChange();
    const writes = await this.#open(update, ciphers, edit && added && { id: edit.id, ...added });
    this.#ciphers = ciphers;
    this.#apply(update, writes);
    for (const { id } of removals) this.#concluded.delete(id);
  }

  /** The writes in an update. One that cannot be opened is reported once, and left in storage. */
  async #open(
    { records, isComplete }: JournalUpdate,
    ciphers: Ciphers,
    added: (Content & { id: string }) | undefined,
  ): Promise<Write[]> {
    const writes: Write[] = [];
    for (const id of isComplete ? this.#unopened : records.keys()) {
      if (records.get(id) === undefined) this.#unopened.delete(id);
    }
    for (const [id, record] of records) {
      if (record === undefined) continue;
      try {
        if (!isWriteRecord(record)) throw unreadableWrite();
        const { order, cipher, progress } = record;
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
  #apply({ position, records, isComplete, fates }: JournalUpdate, writes: readonly Write[]): void {
    const ended: EndedWrite[] = [];
    const fallback = position?.epoch === this.#position?.epoch ? 'unknown' : 'erased';
    for (const id of isComplete ? [...this.#writes.ids()] : records.keys()) {
      const write = this.get(id);
      if (!write || isWriteRecord(records.get(id))) continue;
      this.#writes.delete(write);
      ended.push({ write, fate: fates.get(id) ?? fallback });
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
  }
}
