import { ɵwait as wait } from 'ngx-http-cache/storage';
import { type Entry, type EntrySummary, isAlive } from '../model/entry';
import { silentStorage } from './records/errors';
import type { RecordEvictor, Limits } from './upkeep/record-evictor';
import type { RecordDeleter } from './deletion/record-deleter';
import { encodeRecord } from './records/record-format';
import { type OpenRecord, type RecordStore, sizeOf } from './records/record-store';
import { forEach } from './records/tasks';
import type { Task } from '../model/storage-types';

export interface Write {
  readonly entry: Entry;
  /** A `touch` only notes a read of the entry, so it must not bring back a record that has gone. */
  readonly cause: 'reply' | 'set' | 'touch';
  /** False once the entry has been deleted or replaced. */
  isLatest(): boolean;
}

interface Destination {
  readonly records: RecordStore;
  readonly deleter: RecordDeleter;
  readonly evictor: RecordEvictor;
  readonly options: { readonly limits: Limits };
}

/** Gives the name of the record, or `undefined` if the entry has to stay in memory. */
export function* writeRecord(
  { records, deleter, evictor, options }: Destination,
  { entry, cause, isLatest }: Write,
): Task<string | undefined> {
  const isTouch = cause === 'touch';
  // Without the response, which the index must not keep alive.
  const summary: EntrySummary = { ...entry, response: undefined } as EntrySummary;
  const packet = isAlive(entry, Date.now()) && (yield* encodeRecord(entry, records.release));
  if (!packet) return undefined;
  if (records.timeout.isSilent()) throw silentStorage();
  const ciphers = yield* deleter.unlock();
  if (!ciphers) return undefined;

  const names: string[] = [];
  for (const cipher of ciphers) names.push(...(yield* records.names.of(cipher, entry.address)));
  const [name, ...otherNames] = names;
  const value = yield* wait(ciphers[0].pack(name, packet, records.structured));
  const size = sizeOf(name, value);
  if (size > options.limits.maxBytes) return undefined;

  function* put(record: OpenRecord): Task<void> {
    if (isTouch && (yield* record.reread())?.summary?.storedAt !== entry.storedAt) return;
    if (isLatest()) yield* record.put(value, summary);
  }

  // A deletion that began before this entry existed must not catch it.
  yield* wait(deleter.busy);
  try {
    yield* records.open(name, ciphers[0], put);
  } catch (error) {
    if (!isQuotaError(error)) throw error;
    yield* evictor.makeRoom(ciphers, size);
    yield* records.open(name, ciphers[0], put);
  }
  if (!isTouch && isLatest()) yield* forEach(otherNames, (other) => records.delete(other));
  return name;
}

/** The second name is what some versions of Firefox throw for Web Storage. */
function isQuotaError(error: unknown): boolean {
  const name = (error as Partial<Error> | null | undefined)?.name;
  return name === 'QuotaExceededError' || name === 'NS_ERROR_DOM_QUOTA_REACHED';
}
