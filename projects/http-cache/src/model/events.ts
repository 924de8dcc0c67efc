/** An entry was stored or replaced, or was deleted or outdated on purpose. */
export interface CacheChange {
  readonly type: 'set' | 'delete';
  readonly key: string;
  /** On a `'delete'`: the entry is only outdated, and still answers if the network fails. */
  readonly kept?: true;
}

/** Something that happened in the cache. */
export type CacheEvent =
  | CacheChange
  | {
      /** A request was answered by an entry, the network or another's flight; or room was made. */
      readonly type: 'hit' | 'miss' | 'shared' | 'evict';
      readonly key: string;
    }
  | {
      /** A fault that no caller hears of: a storage's, a schema's or a background refresh's. */
      readonly type: 'error';
      readonly error: unknown;
      readonly key?: string;
      readonly storage?: string;
    };

/** Counts since the app started; `entries` and `bytes` are what memory holds now. */
export interface CacheStats {
  readonly hits: number;
  readonly misses: number;
  readonly shared: number;
  readonly evictions: number;
  readonly entries: number;
  readonly bytes: number;
}
