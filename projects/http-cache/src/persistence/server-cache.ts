import { ɵisPromise as isPromise, ɵrun as run } from 'ngx-http-cache/storage';
import type { Entry } from '../model/entry';
import type { Address } from '../model/address';
import { type Receiver, PersistentCache } from './persistent-cache';
import { keptOut } from './records/errors';
import { attempt } from './records/tasks';
import type { Write } from './write-record';
import type { MaybePromise, Task } from '../model/storage-types';

/**
 * A storage that the renders of many servers share. They cannot tell each other of a deletion, so
 * each one changes a note, the epoch, and a reply is kept only if that is as it was before its request.
 */
export class ServerCache extends PersistentCache {
  readonly #note = this.records.names.note('epoch');
  /** By id, the epoch before the request left. */
  readonly #epochs = new Map<string, string>();

  override readPatiently(address: Address, receive: Receiver): MaybePromise<void> {
    const epoch = attempt(this.#noteEpoch(address), this.report);
    const read = super.readPatiently(address, receive);
    return isPromise(epoch) ? epoch.then(() => read) : read;
  }

  override beforeDeleting(): MaybePromise<void> {
    return run(this.records.setNote(this.#note, `${Date.now()}${Math.random()}`));
  }

  protected override *commit(write: Write): Task<string | undefined> {
    if (!isPublic(write.entry))
      return void this.report(keptOut('private'), write.entry.address.key);
    if (write.cause !== 'reply') return yield* super.commit(write);
    const before = this.#epochs.get(write.entry.address.id);
    if (before === undefined || before !== (yield* this.#epoch())) return undefined;
    const name = yield* super.commit(write);
    // A deletion may have looked for the record just before it was there.
    return before === (yield* this.#epoch()) ? name : undefined;
  }

  /** A render lives too briefly to look after the storage, unless it was given limits. */
  protected override *afterWrite(): Task<void> {
    const { maxEntries, maxBytes } = this.options.limits;
    if (maxEntries < Infinity || maxBytes < Infinity) yield* super.afterWrite();
  }

  protected override scheduleSweep(): void {
    // A timer would keep a prerender from exiting.
  }

  *#noteEpoch({ id }: Address): Task<void> {
    const epoch = yield* this.#epoch();
    if (this.cache.flights.current.has(id)) return;
    if (this.#epochs.size > this.cache.settings.maxEntries) this.#epochs.clear();
    this.#epochs.set(id, epoch);
  }

  *#epoch(): Task<string> {
    return `${(yield* this.records.getNote(this.#note)) ?? ''}`;
  }
}

function isPublic({ response }: Entry): boolean {
  if (!response) return false;
  const { headers } = response;
  const directives = headers.getAll('Cache-Control')?.join() ?? '';
  return !headers.has('Set-Cookie') && !/(^|,)\s*(private|no-store)\b/i.test(directives);
}
