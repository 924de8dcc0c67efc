import type { MaybePromise } from '../platform/maybe-promise';

interface Driver<Value> {
  /** The value last set for the key, or `undefined` or `null` if there is none. */
  get(key: string): MaybePromise<Value | null | undefined>;
  /** Succeeds once the value is stored; throws or rejects if it is not. */
  set(key: string, value: Value): MaybePromise<unknown>;
  /** Succeeds once the key is gone, also if it was never there. */
  delete(key: string): MaybePromise<unknown>;
  /** At least the keys that start with `prefix`. A driver may ignore it and list them all. */
  keys(prefix: string): MaybePromise<Iterable<string>>;
  /** Releases connections when the injector that uses the driver is destroyed. */
  close?(): void;
}

/**
 * A key-value storage. Each method may answer at once or with a promise.
 *
 * It is handed strings, unless it declares `structured: true`: then it must hold whatever the
 * structured clone algorithm does.
 */
export type StorageDriver =
  | (Driver<string> & { readonly structured?: false })
  | (Driver<unknown> & { readonly structured: true });

/** The names of the methods that a value lacks for being a driver. */
export function missingMethods(driver: unknown): string[] {
  return ['get', 'set', 'delete', 'keys'].filter(
    (name) => typeof Object(driver)[name] !== 'function',
  );
}
