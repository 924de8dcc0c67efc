import { promisifyRequest } from 'idb-keyval';
import { attachmentKey, isWriteRecord, writeKey, type WriteRecord } from '../record/format';
import { randomId } from '../record/idempotency-key';
import { restoreProgress, storeProgress } from '../record/stored-progress';
import type { Progress } from '../record/write';
import type { Connection } from './connection';
import type { Removal } from './removal';
import { LOST, type ValueReader } from './value-reader';

const HEAD = 'head';
/** A tab that has missed more changes than this reads all the writes again. */
const LOG_LENGTH = 1000;

/** Its functions run inside the transaction, and may run again if that is repeated. */
export type Edit =
  | {
      readonly id: string;
      readonly add: Omit<WriteRecord, 'order'>;
      readonly attachment: unknown;
      /** Has an answer only for a write that another page may have added too. */
      readonly isWanted: () => boolean | undefined;
    }
  | { readonly id: string; readonly update: (progress: Progress) => Progress | undefined }
  | { readonly id: string; readonly remove: (progress?: Progress) => Removal | undefined };

/** A point in the history of a database. Another `epoch` means that it was erased in between. */
export interface Position {
  readonly epoch: string;
  readonly revision: number;
}

/** An entry of the log, under the number of its revision. */
interface Change extends Partial<Removal> {
  readonly id: string;
}

/** What has happened since a position. */
export interface JournalUpdate {
  readonly position: Position | undefined;
  /** By id, the records that changed; `undefined` for one that is gone. */
  readonly records: ReadonlyMap<string, unknown>;
  /** Whether `records` holds all that there are. */
  readonly isComplete: boolean;
  readonly removals: ReadonlyMap<string, Removal>;
}

/**
 * Commits edits and reads all changes, these included, in one transaction. Every edit goes into a
 * log, so keeping up with other tabs costs only as much as they change, and needs no message.
 */
export function commitEdits(
  connection: Connection,
  edits: readonly Edit[],
  since: Position | undefined,
  wantsAll: boolean,
): Promise<JournalUpdate> {
  const { reader } = connection;
  const commit = (log: typeof append): Promise<JournalUpdate> =>
    connection.transact(edits.length ? 'readwrite' : 'readonly', HEAD, async (head, store) => {
      let position = isPosition(head) ? head : undefined;
      const own: Change[] = [];
      for (const edit of edits) {
        // Starting from the time keeps new writes behind any that have outlived the head.
        const { epoch, revision } = position ?? { epoch: randomId(), revision: Date.now() };
        const change = await apply(reader, store, edit, revision + 1);
        if (change) position = log(store, change, { epoch, revision });
        own.push(change ?? { id: edit.id });
      }
      return readUpdate(reader, store, since, position, own, wantsAll);
    });

  return commit(append).catch((error: unknown) => {
    if (!isQuotaError(error) || !edits.every((edit) => 'remove' in edit)) throw error;
    return commit(leaveGap);
  });
}

export function isQuotaError(error: unknown): boolean {
  return (error as Partial<Error> | null)?.name === 'QuotaExceededError';
}

/** The stored attachment of a write: `undefined` if there is none, or `LOST`. */
export function readAttachment(connection: Connection, id: string): Promise<unknown> {
  return connection.transact('readonly', HEAD, (_, store) =>
    connection.reader.get(store, attachmentKey(id)),
  );
}

function append(store: IDBObjectStore, change: Change, last: Position): Position {
  const position = { epoch: last.epoch, revision: last.revision + 1 };
  store.put(position, HEAD);
  store.put(change, position.revision);
  store.delete(position.revision - LOG_LENGTH);
  return position;
}

/** A full storage takes only deletions. A gap in the log makes each tab read all the writes again. */
function leaveGap(store: IDBObjectStore, _: Change, last: Position): Position {
  store.delete(last.revision);
  return last;
}

/** Gives nothing where another tab got there first, so no edit brings a removed write back. */
async function apply(
  reader: ValueReader,
  store: IDBObjectStore,
  edit: Edit,
  order: number,
): Promise<Change | undefined> {
  const { id } = edit;
  const key = writeKey(id);
  if ('add' in edit) {
    const isWanted = edit.isWanted();
    if (isWanted === false || (isWanted && (await reader.get(store, key)))) return undefined;
    if (edit.attachment) store.put(edit.attachment, attachmentKey(id));
    store.put({ ...edit.add, order }, key);
    return { id };
  }

  const value: unknown = await reader.get(store, key);
  const record = isWriteRecord(value) ? value : undefined;
  const stored = record && restoreProgress(record.progress);
  if ('remove' in edit) {
    const removal = (record || value === LOST) && edit.remove(stored);
    if (!removal) return undefined;
    store.delete(key);
    store.delete(attachmentKey(id));
    return { id, ...removal };
  }
  const progress = stored && edit.update(stored);
  if (progress) store.put({ ...record, progress: storeProgress(progress) }, key);
  return progress && { id };
}

/** @param own Read again even if the log lacks them, as when their record was gone already. */
async function readUpdate(
  reader: ValueReader,
  store: IDBObjectStore,
  since: Position | undefined,
  position: Position | undefined,
  own: readonly Change[],
  wantsAll: boolean,
): Promise<JournalUpdate> {
  const { changes, hasGap } =
    since && position?.epoch === since.epoch
      ? await readLog(store, since.revision, position.revision - since.revision)
      : { changes: [], hasGap: true };
  const all = [...own, ...changes];
  const removals = new Map(
    all.flatMap(({ id, fate, outcome }) => (fate ? [[id, { fate, outcome }]] : [])),
  );

  const isComplete = wantsAll || hasGap;
  const ids = [...new Set(all.map(({ id }) => id))];
  const records = await (isComplete ? readAll(reader, store) : readSome(reader, store, ids));
  return { position, records, isComplete, removals };
}

async function readLog(
  store: IDBObjectStore,
  after: number,
  count: number,
): Promise<{ changes: Change[]; hasGap: boolean }> {
  const lastSeen: unknown = await promisifyRequest(store.get(after));
  if (count <= 0) return { changes: [], hasGap: !lastSeen || count < 0 };
  // With a count, the browser does not step over the deleted records behind the last entry.
  const range = between(after + 1, after + count);
  const entries = await promisifyRequest(store.getAll(range, Math.min(count, LOG_LENGTH)));
  const changes = entries.filter((change: Change | null) => change?.id);
  return { changes, hasGap: !lastSeen || changes.length !== count };
}

async function readSome(
  reader: ValueReader,
  store: IDBObjectStore,
  ids: string[],
): Promise<Map<string, unknown>> {
  const values = await Promise.all(ids.map((id) => reader.get(store, writeKey(id))));
  return new Map(ids.map((id, index) => [id, values[index]]));
}

async function readAll(reader: ValueReader, store: IDBObjectStore): Promise<Map<string, unknown>> {
  const prefix = writeKey('');
  const range = between(prefix, writeKey('\uffff'));
  const [keys, values] = await Promise.all([
    promisifyRequest(store.getAllKeys(range)),
    reader.getAll(store, range),
  ]);
  const ids = keys.map((key) => `${key}`.slice(prefix.length));
  // One lost value fails the read of them all.
  if (values === LOST) return readSome(reader, store, ids);
  return new Map(ids.map((id, index) => [id, values[index]]));
}

/** jsdom has no `IDBKeyRange`, and the database of a test needs only the bounds. */
function between(lower: IDBValidKey, upper: IDBValidKey): IDBKeyRange {
  return globalThis.IDBKeyRange?.bound(lower, upper) ?? { lower, upper };
}

function isPosition(value: unknown): value is Position {
  return Number.isSafeInteger((value as Partial<Position> | undefined)?.revision);
}
