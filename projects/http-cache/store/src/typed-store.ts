import type { Signal, WritableSignal } from '@angular/core';
import type { Observable } from 'rxjs';

/** How long a value lasts. Durations are milliseconds; without any, it lasts until deleted. */
export interface StoreSetOptions {
  /** The value ends this long after it was set. */
  readonly ttl?: number;
  /** The value ends this long after it was last written, or read by `get` or `getOrLoad`. */
  readonly idle?: number;
  /** The first `get` or `getOrLoad` takes the value and deletes it. */
  readonly oneUse?: boolean;
}

type Key<Values> = keyof Values & string;

/** An application's own values, typed by key. Operations take effect in the order of the calls. */
export interface TypedStore<Values> {
  /**
   * `false` while values are held in memory only: on a server, or where the storage proved
   * unavailable. It is final once any operation has ended.
   */
  readonly durable: Signal<boolean>;

  /** A copy of the stored value, or of the default. Rejects if a record is there but unusable. */
  get<K extends Key<Values>>(key: K): Promise<Values[K]>;

  /** Resolves once the value is stored, and rejects if it is not. */
  set<K extends Key<Values>>(key: K, value: Values[K], options?: StoreSetOptions): Promise<void>;

  /** Removes the stored value, so that the default applies again. */
  delete(key: Key<Values>): Promise<void>;

  /** Whether a value is stored. A default does not count. */
  has(key: Key<Values>): Promise<boolean>;

  /** The keys that have a stored value, sorted. */
  keys(): Promise<Key<Values>[]>;

  /** Removes every record of this store, whatever its version or secret, also while locked. */
  clear(): Promise<void>;

  /**
   * The stored value, or else the loader's, once that is stored. Concurrent callers share one load.
   * If the key is set, deleted or cleared meanwhile, that stands and the loaded value is not stored.
   */
  getOrLoad<K extends Key<Values>>(
    key: K,
    loader: () => Values[K] | PromiseLike<Values[K]> | Observable<Values[K]>,
    options?: Omit<StoreSetOptions, 'oneUse'>,
  ): Promise<Values[K]>;

  /**
   * The value once it is read, then each change of it, from any tab. An unusable record shows as
   * the default, and its error goes to the `ErrorHandler`.
   */
  watch<K extends Key<Values>>(key: K): Observable<Values[K]>;

  /**
   * The value as a signal, which holds the default until the storage has answered. A write shows at
   * once; if it cannot be stored, it is taken back and its error goes to the `ErrorHandler`.
   */
  signal<K extends Key<Values>>(key: K): WritableSignal<Values[K]>;
}
