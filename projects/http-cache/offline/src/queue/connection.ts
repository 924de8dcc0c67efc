import { inject, Injectable } from '@angular/core';
import { promisifyRequest } from 'idb-keyval';
import { ɵDatabase as Database, ɵsandbox as sandbox } from 'ngx-http-cache/storage';
import { silentDatabase } from '../common/errors';
import { OutboxContext } from '../common/outbox-context';
import { ValueReader } from './value-reader';

/** Longer than the cache waits, since giving up here means that a write is not stored. */
export const SILENCE_LIMIT = 5000;

/** The database of the outbox, with strict durability and a limit on how long it may be silent. */
@Injectable()
export class Connection {
  readonly reader = new ValueReader();
  readonly #context = inject(OutboxContext);
  readonly #database =
    sandbox()?.database(this.#context.name) ?? new Database(this.#context.name, 'strict');
  #overdue = 0;

  constructor() {
    this.#context.destroyed.subscribe(() => this.#database.close());
  }

  /**
   * Reads a key, and goes on with its value in the same transaction. Resolves once that is
   * committed. A transaction that was given up on never runs `proceed`, so that a write whose
   * caller was told "not stored" cannot turn up later.
   */
  transact<T>(
    mode: IDBTransactionMode,
    key: string,
    proceed: (value: unknown, store: IDBObjectStore) => T | Promise<T>,
  ): Promise<T> {
    if (this.#overdue) return Promise.reject(silentDatabase());
    return new Promise((resolve, reject) => {
      let isOverdue = false;
      const stopTimer = this.#context.afterSilence(SILENCE_LIMIT, () => {
        isOverdue = true;
        this.#overdue++;
        reject(silentDatabase());
      });
      this.#database
        .use(mode, (store) =>
          atomically(store, key, (value) => {
            stopTimer();
            if (isOverdue) throw silentDatabase();
            return proceed(value, store);
          }),
        )
        .then(resolve, reject)
        .finally(() => {
          stopTimer();
          if (isOverdue) this.#overdue--;
        });
    });
  }
}

async function atomically<T>(
  store: IDBObjectStore,
  key: string,
  proceed: (value: unknown) => T | Promise<T>,
): Promise<T> {
  const { transaction } = store;
  const committed = promisifyRequest(transaction);
  const result = promisifyRequest(store.get(key)).then(proceed);
  // An exception alone would let the requests made before it commit.
  result.catch(() => transaction.abort()).catch(() => undefined); // It had aborted already.
  return (await Promise.all([result, committed]))[0];
}
