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
export interface News {
  readonly position: Position | undefined;
  /** By id, the records that changed; `undefined` for one that is gone. */
  readonly records: ReadonlyMap<string, unknown>;
  /** Whether `records` holds all that there are. */
  readonly isComplete: boolean;
  readonly fates: ReadonlyMap<string, Fate | undefined>;
}

/**
 * Commits edits and reads the news, theirs included, in one transaction. Every edit goes into a
 * log, so keeping up with other tabs costs only as much as they change, and needs no message.
 */
export function exchange(
  connection: Connection,
  edits: readonly Edit[],
  since: Position | undefined,
  wantsAll: boolean,
): Promise<News> {
  return connection.transact(edits.length ? 'readwrite' : 'readonly', HEAD, async (head, store) => {
    let position = isPosition(head) ? head : undefined;
    for (const edit of edits) {
      // Starting from the time keeps new writes behind any that have outlived the head.
      const { epoch, revision } = position ?? { epoch: randomId(), revision: Date.now() };
      const change = await apply(store, edit, revision + 1);
      if (!change) continue;
      position = { epoch, revision: revision + 1 };
      store.put(position, HEAD);
      store.put(change, position.revision);
      store.delete(position.revision - LOG_LENGTH);
    }
    return readNews(store, since, position, wantsAll);
  });
}

/** The stored attachment of a write, or `undefined` if there is none. */
export function readAttachment(connection: Connection, id: string): Promise<unknown> {
  return connection.transact('readonly', attachmentKey(id), (value) => value);
}

/** Changes nothing where another tab got there first, so no edit brings a removed write back. */
async function apply(
  store: IDBObjectStore,
  edit: Edit,
  order: number,
): Promise<Change | undefined> {
  const { id } = edit;
  const key = writeKey(id);
  if ('add' in edit) {
    if (edit.attachment) store.put(edit.attachment, attachmentKey(id));
    store.put({ ...edit.add, order }, key);
    return { id };
  }

  const record: unknown = await promisifyRequest(store.get(key));
  if (!isWriteRecord(record)) return undefined;
  if ('remove' in edit) {
    store.delete(key);
    store.delete(attachmentKey(id));
    return { id, fate: edit.remove };
  }
  const progress = edit.update(record.progress);
  if (!progress) return undefined;
  store.put({ ...record, progress }, key);
  return { id };
}

async function readNews(
  store: IDBObjectStore,
  since: Position | undefined,
  position: Position | undefined,
  wantsAll: boolean,
): Promise<News> {
  const missed =
    since && position?.epoch === since.epoch ? position.revision - since.revision : undefined;
  const log = since && missed && missed > 0 ? await readLog(store, since.revision, missed) : [];
  const fates = new Map(log.flatMap((change) => (change?.id ? [[change.id, change.fate]] : [])));

  const isComplete = wantsAll || log.length !== missed;
  const records = await (isComplete ? readAll(store) : readSome(store, [...fates.keys()]));
  return { position, records, isComplete, fates };
}

function readLog(store: IDBObjectStore, after: number, count: number): Promise<(Change | null)[]> {
  // With a count, the browser does not step over the deleted records behind the last entry.
  const range = IDBKeyRange.bound(after + 1, after + count);
  return promisifyRequest(store.getAll(range, Math.min(count, LOG_LENGTH)));
}

async function readSome(store: IDBObjectStore, ids: string[]): Promise<Map<string, unknown>> {
  const values = await Promise.all(ids.map((id) => promisifyRequest(store.get(writeKey(id)))));
  return new Map(ids.map((id, index) => [id, values[index]]));
}

async function readAll(store: IDBObjectStore): Promise<Map<string, unknown>> {
  const prefix = writeKey('');
  const range = IDBKeyRange.bound(prefix, writeKey('\uffff'));
  const [keys, values] = await Promise.all([
    promisifyRequest(store.getAllKeys(range)),
    promisifyRequest(store.getAll(range)),
  ]);
  return new Map(keys.map((key, index) => [`${key}`.slice(prefix.length), values[index]]));
}

function isPosition(value: unknown): value is Position {
  return Number.isSafeInteger((value as Partial<Position> | undefined)?.revision);
}
