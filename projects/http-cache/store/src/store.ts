import {
  DestroyRef,
  ErrorHandler,
  inject,
  Injector,
  type Signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import {
  ɵgiven as given,
  ɵrun as run,
  type ɵTabChannel as TabChannel,
} from 'ngx-http-cache/storage';
import { firstValueFrom, isObservable, type Observable } from 'rxjs';
import { check, checkSetOptions } from './check-options';
import { Entries, type Entry } from './entries';
import { isLocked } from './errors';
import { FallbackDriver } from './fallback-driver';
import { type Load, Loads } from './loads';
import type { UntypedOptions } from './options';
import { type Change, otherTabs } from './other-tabs';
import { createRecord, type StoreRecord } from './record';
import type { Ciphers, RecordTable } from './record-table';
import { storedSignal } from './stored-signal';
import type { StoreSetOptions, TypedStore } from './typed-store';
import { Values } from './values';
import { OperationQueue } from './operation-queue';
import { Views } from './views';
import type { MaybePromise, Task } from './storage-types';

/** Runs the operations in order, and tells views and other tabs what it changed. */
export class Store implements TypedStore<Record<string, unknown>> {
  readonly durable: Signal<boolean>;
  readonly #injector = inject(Injector);
  readonly #signals = new Map<string, WritableSignal<unknown>>();
  readonly #loads = new Loads();
  readonly #values: Values;
  readonly #views: Views;
  readonly #queue: OperationQueue;
  readonly #tabs: TabChannel<Change>;
  #isDestroyed = false;

  constructor(options: UntypedOptions) {
    // The quotes end the name, so that no store's prefix is the start of another's.
    const prefix = `ngx-http-cache-store:${JSON.stringify(options.name)}`;
    this.#values = new Values(options);
    this.#views = new Views(this.#values, (key) => this.#reread(key));
    const driver = new FallbackDriver(options, prefix, () => {
      this.#tabs.post({});
      this.#views.refresh();
    });
    this.durable = driver.durable.asReadonly();
    this.#queue = new OperationQueue(driver, options.encryption, () => this.#views.refresh());
    this.#tabs = otherTabs(prefix, ({ key, removed }) => {
      const shared = this.durable() && options.storage !== 'sessionStorage';
      if (removed && shared) this.#loads.supersede(key);
      this.#views.refresh(key);
    });
    inject(DestroyRef).onDestroy(() => {
      this.#isDestroyed = true;
      this.#views.close();
    });
  }

  async get(key: string): Promise<unknown> {
    const entry = await this.#queue.run((records) => this.#use(records, key));
    return entry ? entry.value : this.#values.defaultOf(key);
  }

  async set(key: string, value: unknown, options?: StoreSetOptions): Promise<void> {
    await this.#set(key, value, options);
  }

  async delete(key: string): Promise<void> {
    this.#loads.supersede(key);
    await this.#queue.run((records) => this.#delete(records, key));
  }

  async has(key: string): Promise<boolean> {
    return this.#queue.run((records) => this.#entries(records).has(key));
  }

  async keys(): Promise<string[]> {
    return this.#queue.run((records) => this.#entries(records).keys());
  }

  async clear(): Promise<void> {
    this.#loads.supersede();
    await this.#queue.run((records) => this.#clear(records), null);
  }

  async getOrLoad(
    key: string,
    loader: () => unknown,
    options: StoreSetOptions = {},
  ): Promise<unknown> {
    checkSetOptions(options);
    check('oneUse', options.oneUse, !options.oneUse, ngDevMode && 'false for getOrLoad');
    return this.#loads.join(key, async (load) => {
      let ciphers: Ciphers = null;
      const entry = await this.#queue.run((records) => {
        ciphers = records.ciphers;
        return this.#use(records, key);
      });
      if (entry) return entry.value;
      const loaded = await load.share(ciphers, async () => {
        const loading = loader();
        const value = await (isObservable(loading) ? firstValueFrom(loading) : loading);
        const record = this.#record(key, value, options);
        await this.#queue.run((records) => this.#keep(records, record, load), ciphers);
        return record.value;
      });
      // Each caller reads for itself, since a value that was set meanwhile may have one use only.
      const latest = await this.#queue.run((records) => this.#use(records, key), ciphers);
      return latest ? latest.value : run(this.#values.revive(key, loaded));
    });
  }

  watch(key: string): Observable<unknown> {
    return this.#views.watch(key);
  }

  signal(key: string): WritableSignal<unknown> {
    const signal = this.#signals.get(key) ?? untracked(() => this.#createSignal(key));
    this.#signals.set(key, signal);
    return signal;
  }

  #createSignal(key: string): WritableSignal<unknown> {
    return storedSignal(key, this.#values, {
      changes: this.watch(key),
      set: (value) => this.#set(key, value),
      update: (change) => this.#write(key, (entries) => entries.update(key, change)),
      report: (error) => this.#report(error),
    });
  }

  #set(key: string, value: unknown, options: StoreSetOptions = {}): MaybePromise<void> {
    checkSetOptions(options);
    const record = this.#record(key, value, options);
    return this.#write(key, (entries) => entries.put(record));
  }

  #write(key: string, write: (entries: Entries) => Task<Entry>): MaybePromise<void> {
    return this.#queue.run((records) => this.#announce(key, write(this.#entries(records))));
  }

  *#announce(key: string, write: Task<Entry>): Task<void> {
    const entry = yield* write;
    this.#tabs.post({ key });
    this.#views.show(key, entry);
  }

  *#use(records: RecordTable, key: string): Task<Entry | undefined> {
    const entry = yield* this.#entries(records).use(key);
    if (entry?.taken) this.#tabs.post({ key });
    // A load can outlast its secret, and its value must not show under the next one.
    if (this.#queue.isCurrent(records)) this.#views.show(key, entry);
    else this.#views.refresh(key);
    return entry;
  }

  /** Stores a loaded value unless something newer happened to its key. */
  *#keep(records: RecordTable, record: StoreRecord, load: Load): Task<void> {
    if (!load.superseded && (yield* this.#entries(records).add(record))) {
      this.#tabs.post({ key: record.key });
    }
  }

  *#delete(records: RecordTable, key: string): Task<void> {
    yield* records.delete(key);
    this.#tabs.post({ key, removed: true });
    this.#views.show(key);
  }

  *#clear(records: RecordTable): Task<void> {
    try {
      yield* records.clear();
    } catch (error) {
      // Some records may be gone. Read again once this operation has ended.
      queueMicrotask(() => this.#views.refresh());
      throw error;
    } finally {
      this.#tabs.post({ removed: true });
    }
    this.#views.showDefaults();
  }

  async #reread(key: string): Promise<void> {
    try {
      await this.#queue.run((records) => this.#peek(records, key));
    } catch (error) {
      if (!isLocked(error)) this.#report(error);
    }
  }

  *#peek(records: RecordTable, key: string): Task<void> {
    let entry: Entry | undefined;
    try {
      entry = yield* this.#entries(records).peek(key);
    } finally {
      this.#views.show(key, entry);
    }
  }

  /** For errors that have no caller. Looked up late, since the handler may use the store itself. */
  #report(error: unknown): void {
    const handler = this.#isDestroyed ? null : this.#injector.get(ErrorHandler, null);
    (handler ?? new ErrorHandler()).handleError(error);
  }

  #record(key: string, value: unknown, options: StoreSetOptions): StoreRecord {
    const stored = untracked(() => this.#values.encode(key, value));
    return createRecord(key, this.#values.version, stored, given(options));
  }

  #entries(records: RecordTable): Entries {
    return new Entries(records, this.#values);
  }
}
