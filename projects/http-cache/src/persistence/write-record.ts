import type { NgZone } from '@angular/core';
import { ɵstartTimer as startTimer, ɵwait as wait } from 'ngx-http-cache/storage';
import { repeatsCredential } from '../model/credentials';
import { type Entry, type EntrySummary, isAlive } from '../model/entry';
import { keptOut, type KeptOutReason, silentStorage } from './records/errors';
import type { RecordEvictor, Limits } from './upkeep/record-evictor';
import type { RecordDeleter } from './deletion/record-deleter';
import { encodeRecord } from './records/record-format';
import { type OpenRecord, type RecordStore, sizeOf } from './records/record-store';
import { WRITE_LIMIT } from './records/storage-timeout';
import { forEach } from './records/tasks';
import type { Task } from '../model/storage-types';

/** Work on a record of this size is spread over several tasks. Web Storage holds none by default. */
const LARGE = 2_000_000;
/** What even a slow disk writes within `WRITE_LIMIT`. */
const BYTES_PER_LIMIT = 20_000_000;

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
  readonly report: (error: unknown, key: string) => void;
}

/** Gives the name of the record, or `undefined` if the entry has to stay in memory. */
export function* writeRecord(
  { records, deleter, evictor, options, report }: Destination,
  { entry, cause, isLatest }: Write,
): Task<string | undefined> {
  const isTouch = cause === 'touch';
  // Without the response, which the index must not keep alive.
  const summary: EntrySummary = { ...entry, response: undefined } as EntrySummary;
  const keepOut = (reason: KeptOutReason): undefined => {
    if (!isTouch) report(keptOut(reason), entry.address.key);
  };
  const letPageRun = (): Task<void> =>
    wait(entry.size > LARGE ? nextTask(records.zone) : undefined);

  if (!isAlive(entry, Date.now())) return undefined;
  yield* letPageRun();
  const packet = yield* encodeRecord(entry, records.release, letPageRun);
  if (!packet) return keepOut('body');
  const { secrets } = entry;
  if (secrets?.length && repeatsCredential(new TextDecoder().decode(packet.bytes), secrets)) {
    return keepOut('credential');
  }
  if (records.timeout.isSilent()) throw silentStorage();
  const ciphers = yield* deleter.unlock();
  if (!ciphers) return keepOut('locked');
  yield* letPageRun();

  const names: string[] = [];
  for (const cipher of ciphers) names.push(...(yield* records.names.of(cipher, entry.address)));
  const [name, ...otherNames] = names;
  const value = yield* wait(ciphers[0].pack(name, packet, records.structured));
  const size = sizeOf(name, value);
  if (size > options.limits.maxBytes) return keepOut('size');
  const limit = WRITE_LIMIT * Math.ceil(size / BYTES_PER_LIMIT);

  function* put(record: OpenRecord): Task<void> {
    if (isTouch && (yield* record.reread())?.summary?.storedAt !== entry.storedAt) return;
    if (isLatest()) yield* record.put(value, summary);
  }

  // A deletion that began before this entry existed must not catch it.
  yield* wait(deleter.busy);
  try {
    yield* records.open(name, ciphers[0], put, limit);
  } catch (error) {
    if (!isQuotaError(error)) throw error;
    yield* evictor.makeRoom(ciphers, size);
    yield* records.open(name, ciphers[0], put, limit);
  }
  if (!isTouch && isLatest()) yield* forEach(otherNames, (other) => records.delete(other));
  return name;
}

function nextTask(zone: NgZone): Promise<void> {
  return new Promise((resolve) => startTimer(zone, 0, resolve));
}

/** The second name is what some versions of Firefox throw for Web Storage. */
function isQuotaError(error: unknown): boolean {
  const name = (error as Partial<Error> | null | undefined)?.name;
  return name === 'QuotaExceededError' || name === 'NS_ERROR_DOM_QUOTA_REACHED';
}
