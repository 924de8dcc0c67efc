import { ɵcheckOption as checkOption } from 'ngx-http-cache/storage';
import { type Address, isVisibleTo } from './address';
import { type Bucket, CacheBucket, toBuckets } from './cache-bucket';
import { looksLikeUrl, sortQuery, withoutFragment } from './url';

/** Some entries. A bare string is always a key; a RegExp and a predicate test the key. */
export type CacheTarget =
  | string
  | number
  | CacheBucket
  | { readonly bucket: string | CacheBucket | readonly (string | CacheBucket)[] }
  | { readonly prefix: string }
  | RegExp
  | ((key: string) => boolean)
  | readonly CacheTarget[];

/** A target as data. It matches the addresses that agree with all its members; `{}` matches all. */
export interface Selector {
  readonly id?: string;
  readonly lookup?: string;
  readonly path?: string;
  /** The source of a RegExp for the path. */
  readonly paths?: string;
  /** What this user may see, public entries included. */
  readonly scope?: string | null;
  /** Spares the addresses that are `pinned`. */
  readonly pinned?: false;
  readonly bucket?: Bucket;
  readonly prefix?: string;
  readonly test?: RegExp | ((key: string) => boolean);
}

export function toSelectors(target: CacheTarget): Selector[] {
  if (Array.isArray(target)) return target.flatMap(toSelectors);
  if (typeof target === 'string' || typeof target === 'number') return keySelectors(`${target}`);
  if (typeof target === 'function' || target instanceof RegExp) return [{ test: target }];

  const { bucket, prefix }: { bucket?: Bucket; prefix?: string } =
    target instanceof CacheBucket ? { bucket: target } : Object(target);
  if (bucket != null) return toBuckets(bucket).map((bucket) => ({ bucket }));
  const expected =
    ngDevMode &&
    'a key, a CacheBucket, { bucket }, { prefix }, a RegExp, a predicate, or an array of these';
  checkOption(103, 'target', target, typeof prefix === 'string', expected);
  return [{ prefix }];
}

/** A key is either a request's own, taken literally, or a URL in any spelling. */
function keySelectors(key: string): Selector[] {
  const url = looksLikeUrl(key) ? sortQuery(withoutFragment(key)) : key;
  return url === key ? [{ lookup: key }] : [{ lookup: key }, { lookup: url }];
}

/** Selects the one entry at an address. */
export function exactly({ id, lookup }: Address): Selector {
  return { id, lookup };
}

export function matchesAny(selectors: readonly Selector[], address: Address): boolean {
  return selectors.some((selector) => matches(selector, address));
}

export function matches(selector: Selector, address: Address): boolean {
  const { id, lookup, path, paths, scope, pinned, bucket, prefix, test } = selector;
  return (
    (id === undefined || id === address.id) &&
    (lookup === undefined || lookup === address.lookup) &&
    (path === undefined || path === address.path) &&
    (paths === undefined || new RegExp(paths).test(address.path)) &&
    (scope === undefined || isVisibleTo(address, scope)) &&
    (pinned === undefined || !address.pinned) &&
    (bucket === undefined || address.buckets.includes(bucket)) &&
    (prefix === undefined || address.key.startsWith(prefix)) &&
    (test === undefined || passes(test, address.key))
  );
}

function passes(test: NonNullable<Selector['test']>, key: string): boolean {
  // `search`, unlike `test`, ignores the `lastIndex` of a global RegExp.
  if (test instanceof RegExp) return key.search(test) >= 0;
  try {
    return test(key);
  } catch (error) {
    // Keeping an entry that should go is a wrong answer; dropping one too many is only a miss.
    if (ngDevMode) console.error('A cache predicate threw, so it counts as a match.', error);
    return true;
  }
}
