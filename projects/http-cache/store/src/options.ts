import type { Encryption, StorageDriver } from 'ngx-http-cache/storage';
import type { MaybePromise } from './storage-types';

export const STORAGE_NAMES = ['indexedDb', 'localStorage', 'sessionStorage', 'memory'] as const;

/** Turns a value that JSON cannot hold, such as a date or a class instance, into one that it can. */
export interface StoreCodec<Value, Stored = unknown> {
  encode: (value: Value) => Stored;
  decode(stored: Stored): Value;
}

/** The part of Standard Schema that is used, or a type guard. */
export type Schema<Value> =
  | ((value: unknown) => value is Value)
  | {
      readonly '~standard': {
        readonly validate: (
          value: unknown,
        ) => MaybePromise<
          | { readonly value: Value; readonly issues?: undefined }
          | { readonly issues: readonly { readonly message: string }[] }
        >;
      };
    };

/** Its parameter may be annotated with whatever type the earlier version stored. */
type Migration = (stored: never) => unknown;

export interface StoreOptions<Values> {
  /** Keeps this store apart from all others on the origin. */
  readonly name: string;
  /** What each key gives while nothing is stored. The types of the store are taken from it. */
  readonly defaults: Values;
  /**
   * A built-in storage, or a function that makes a driver in an injection context. The default is
   * `'indexedDb'`. On a server it is always memory.
   */
  readonly storage?: (typeof STORAGE_NAMES)[number] | (() => StorageDriver);
  /** Made by `aesGcm`. While it is locked, reads and writes reject. */
  readonly encryption?: Encryption;
  /** The version of the values' shapes, counted from 1, the default. */
  readonly version?: number;
  /** For each version, the keys that changed with it, and how to get there from the one before. */
  readonly migrations?: NoInfer<Readonly<Record<number, { [K in keyof Values]?: Migration }>>>;
  /** A Standard Schema or a type guard for each key that is to be checked on reads and writes. */
  readonly schemas?: NoInfer<{ readonly [K in keyof Values]?: Schema<Values[K]> }>;
  /** A codec for each key whose value is more than JSON. */
  readonly codecs?: NoInfer<{ readonly [K in keyof Values]?: StoreCodec<Values[K]> }>;
}

export type UntypedOptions = StoreOptions<Record<string, unknown>>;
