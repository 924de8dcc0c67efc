import {
  ɵisQuotaError as isQuotaError,
  type ɵTask as Task,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { type Entry, type EntrySummary, isAlive } from '../memory/entry';
import { silentStorage } from './errors';
import type { Housekeeper, Limits } from './housekeeper';
import type { Purger } from './purger';
import { encodeRecord } from './record-format';
import { type OpenRecord, type Records, sizeOf } from './records';
import { forEach } from './tasks';

export interface Write {
  readonly entry: Entry;
  /** A `touch` only notes a read of the entry, so it must not bring back a record that has gone. */
  readonly cause: 'reply' | 'set' | 'touch';
  /** False once the entry has been deleted or replaced. */
  isLatest(): boolean;
}

interface Destination {
  readonly records: Records;
  readonly purger: Purger;
  readonly housekeeper: Housekeeper;
  readonly options: { readonly limits: Limits };
}

/** Gives the name of the record, or `undefined` if the entry has to stay in memory. */
export function* writeRecord(
  { records, purger, housekeeper, options }: Destination,
  { entry, cause, isLatest }: Write,
): Task<string | undefined> {
  const isTouch = cause === 'touch';
  // Without the response, which the ledger must not keep alive.
  const summary: EntrySummary = { ...entry, response: undefined } as EntrySummary;
  const packet = isAlive(entry, Date.now()) && (yield* encodeRecord(entry, records.release));
  if (!packet) return undefined;
  if (records.watchdog.isSilent()) throw silentStorage();
  const seals = yield* purger.unlock();
  if (!seals) return undefined;

  const names: string[] = [];
  for (const seal of seals) names.push(...(yield* records.names.of(seal, entry.address)));
  const [name, ...otherNames] = names;
  const value = yield* records.pack(packet, name, seals[0]);
  const size = sizeOf(name, value);
  if (size > options.limits.maxBytes) return undefined;

  function* put(record: OpenRecord): Task<void> {
    if (isTouch && (yield* record.reread())?.summary?.storedAt !== entry.storedAt) return;
    if (isLatest()) yield* record.put(value, summary);
  }

  // A deletion that began before this entry existed must not catch it.
  yield* wait(purger.busy);
  try {
    yield* records.open(name, seals[0], put);
  } catch (error) {
    if (!isQuotaError(error)) throw error;
    yield* housekeeper.makeRoom(seals, size);
    yield* records.open(name, seals[0], put);
  }
  if (!isTouch && isLatest()) yield* forEach(otherNames, (other) => records.delete(other));
  return name;
}
