import { promisifyRequest } from 'idb-keyval';
import { attachmentKey, isWriteRecord, writeKey, type WriteRecord } from '../record/format';
import { randomId } from '../record/idempotency-key';
import type { Progress } from '../record/write';
import type { Connection } from './connection';

const HEAD = 'head';
/** A tab that has missed more changes than this reads all the writes again. */
const LOG_LENGTH = 1000;

/** Why a write was removed. It is `'refused'` if its caller was given the error. */
export type Fate = 'delivered' | 'discarded' | 'refused';

export type Edit =
  | { readonly id: string; readonly add: Omit<WriteRecord, 'order'>; readonly attachment: unknown }
  | { readonly id: string; readonly update: (progress: Progress) => Progress | undefined }
  | { readonly id: string; readonly remove: Fate };

/** A point in the history of a database. Another `epoch` means that it was erased in between. */
export interface Position {
  readonly epoch: string;
  readonly revision: number;
}

/** An entry of the log, under the number of its revision. */
interface Change {
  readonly id: string;
  readonly fate?: Fate;
}

/** What has happened since a position. */
export interface JournalUpdate {
  readonly position: Position | undefined;
  /** By id, the records that changed; `undefined` for one that is gone. */
  readonly records: ReadonlyMap<string, unknown>;
  /** Whether `records` holds all that there are. */
  readonly isComplete: boolean;
  readonly fates: ReadonlyMap<string, Fate>;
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
  const commit = (log: typeof append): Promise<JournalUpdate> =>
    connection.transact(edits.length ? 'readwrite' : 'readonly', HEAD, async (head, store) => {
      let position = isPosition(head) ? head : undefined;
      for (const edit of edits) position = await log(store, edit, position);
      return readUpdate(store, since, position, edits.map(toChange), wantsAll);
    });

  return commit(append).catch((error: unknown) => {
    const isFull = (error as Partial<Error> | null)?.name === 'QuotaExceededError';
    if (!isFull || !edits.every((edit) => 'remove' in edit)) throw error;
    return commit(leaveGap);
  });
}

/** The stored attachment of a write, or `undefined` if there is none. */
export function readAttachment(connection: Connection, id: string): Promise<unknown> {
  return connection.transact('readonly', attachmentKey(id), (value) => value);
}

async function append(
  store: IDBObjectStore,
  edit: Edit,
  position: Position | undefined,
): Promise<Position | undefined> {
  // Starting from the time keeps new writes behind any that have outlived the head.
  const { epoch, revision: last } = position ?? { epoch: randomId(), revision: Date.now() };
  const revision = last + 1;
  if (!(await apply(store, edit, revision))) return position;
  store.put({ epoch, revision }, HEAD);
  store.put(toChange(edit), revision);
  store.delete(revision - LOG_LENGTH);
  return { epoch, revision };
}

/** A full storage takes only deletions. A gap in the log makes each tab read all the writes again. */
async function leaveGap(
  store: IDBObjectStore,
  removal: Edit,
  position: Position | undefined,
): Promise<Position | undefined> {
  if ((await apply(store, removal, 0)) && position) store.delete(position.revision);
  return position;
}

/** False where another tab got there first, so no edit brings a removed write back. */
async function apply(store: IDBObjectStore, edit: Edit, order: number): Promise<boolean> {
  const { id } = edit;
  const key = writeKey(id);
  if ('add' in edit) {
    if (edit.attachment) store.put(edit.attachment, attachmentKey(id));
    store.put({ ...edit.add, order }, key);
    return true;
  }

  const record: unknown = await promisifyRequest(store.get(key));
  if (!isWriteRecord(record)) return false;
  if ('remove' in edit) {
    store.delete(key);
    store.delete(attachmentKey(id));
    return true;
  }
  const progress = edit.update(record.progress);
  if (progress) store.put({ ...record, progress }, key);
  return !!progress;
}

function toChange(edit: Edit): Change {
  return 'remove' in edit ? { id: edit.id, fate: edit.remove } : { id: edit.id };
}

/** @param own Read again even if the log lacks them, as when their record was gone already. */
async function readUpdate(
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
  const fates = new Map(all.flatMap(({ id, fate }) => (fate ? [[id, fate]] : [])));

  const isComplete = wantsAll || hasGap;
  const ids = [...new Set(all.map(({ id }) => id))];
  const records = await (isComplete ? readAll(store) : readSome(store, ids));
  return { position, records, isComplete, fates };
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

async function readSome(store: IDBObjectStore, ids: string[]): Promise<Map<string, unknown>> {
  const values = await Promise.all(ids.map((id) => promisifyRequest(store.get(writeKey(id)))));
  return new Map(ids.map((id, index) => [id, values[index]]));
}

async function readAll(store: IDBObjectStore): Promise<Map<string, unknown>> {
  const prefix = writeKey('');
  const range = between(prefix, writeKey('\uffff'));
  const [keys, values] = await Promise.all([
    promisifyRequest(store.getAllKeys(range)),
    promisifyRequest(store.getAll(range)),
  ]);
  return new Map(keys.map((key, index) => [`${key}`.slice(prefix.length), values[index]]));
}

/** jsdom has no `IDBKeyRange`, and the database of a test needs only the bounds. */
function between(lower: IDBValidKey, upper: IDBValidKey): IDBKeyRange {
  return globalThis.IDBKeyRange?.bound(lower, upper) ?? { lower, upper };
}

function isPosition(value: unknown): value is Position {
  return Number.isSafeInteger((value as Partial<Position> | undefined)?.revision);
}
