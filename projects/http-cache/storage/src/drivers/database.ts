import { promisifyRequest, type UseStore } from 'idb-keyval';
import { cacheError } from '../platform/cache-error';
import { watchPage } from '../platform/page-lifecycle';

const STORE = 'records';

/** What browsers throw when a connection is closing, was closed by force or lost its server. */
const LOST_CONNECTION = ['InvalidStateError', 'AbortError', 'UnknownError'];

type Operation<T> = (store: IDBObjectStore) => T | PromiseLike<T>;

/**
 * An IndexedDB database with one object store. It connects whenever it is used and has to.
 *
 * Until a transaction is committed it needs its page to run, and holds up every other tab. So a page
 * that is frozen or left aborts those, and repeats them when it wakes. An operation that knows its
 * last request should call `commit()` after it, which also protects against a dialog.
 */
export class Database {
  readonly #name: string;
  readonly #options: IDBTransactionOptions;
  readonly #onErased?: () => void;
  readonly #transactions = new Set<IDBTransaction>();
  #connection?: Promise<IDBDatabase>;
  #stopWatching?: () => void;
  #running = 0;
  #closed = false;

  /** `onErased` is called when something outside takes the database, and maybe its data, away. */
  constructor(name: string, durability?: IDBTransactionDurability, onErased?: () => void) {
    this.#name = name;
    this.#options = { durability };
    this.#onErased = onErased;
  }

  /** Runs a transaction, a second time if the connection was lost. For idb-keyval's functions. */
  readonly use: UseStore = async (mode, operation) => {
    this.#running++;
    const connection = this.#connect();
    try {
      return await this.#transact(await connection, mode, operation);
    } catch (error) {
      if (error && !LOST_CONNECTION.includes((error as Error).name)) throw error;
      if (this.#connection === connection) this.#disconnect();
      return await this.#transact(await this.#connect(), mode, operation).catch((cause) => {
        throw cause ?? abortedTransaction();
      });
    } finally {
      if (--this.#running === 0 && this.#closed) this.#disconnect();
    }
  };

  /** Running operations finish. Later ones still work, but leave no connection open. */
  close(): void {
    this.#closed = true;
    if (this.#running === 0) this.#disconnect();
  }

  async #transact<T>(db: IDBDatabase, mode: IDBTransactionMode, operate: Operation<T>): Promise<T> {
    const transaction = db.transaction(STORE, mode, this.#options);
    // When a write request fails, idb-keyval reads the transaction's error, which is not set yet.
    let requestError: unknown;
    if (mode === 'readwrite') {
      transaction.addEventListener('error', ({ target }) => {
        requestError ??= (target as IDBRequest).error;
      });
    }
    this.#transactions.add(transaction);
    try {
      return await operate(transaction.objectStore(STORE));
    } catch (error) {
      throw error ?? requestError;
    } finally {
      this.#transactions.delete(transaction);
    }
  }

  #connect(): Promise<IDBDatabase> {
    if (this.#connection) return this.#connection;
    const connection = open(this.#name).then(
      (db) => {
        db.onversionchange = db.onclose = () => {
          db.close();
          if (this.#connection === connection) this.#disconnect();
          this.#onErased?.();
        };
        return db;
      },
      (error: unknown) => {
        if (this.#connection === connection) this.#disconnect();
        throw error ?? abortedTransaction();
      },
    );
    this.#stopWatching = watchPage(this.#letGo);
    return (this.#connection = connection);
  }

  readonly #letGo = (): void => {
    for (const transaction of this.#transactions) {
      try {
        transaction.abort();
      } catch {
        // It is being committed, and ends without this page.
      }
    }
    this.#disconnect();
  };

  #disconnect(): void {
    this.#stopWatching?.();
    this.#connection?.then(
      (db) => db.close(),
      () => undefined, // It never opened, and the operations that waited for it have the error.
    );
    this.#connection = undefined;
  }
}

async function open(name: string): Promise<IDBDatabase> {
  const request = indexedDB.open(name);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  return promisifyRequest(request);
}

function abortedTransaction(): Error {
  return cacheError(
    255,
    ngDevMode && 'IndexedDB aborted a transaction twice without giving a reason. Try again later.',
  );
}
