import type { HttpErrorResponse, HttpRequest } from '@angular/common/http';
import type { CacheOptions } from './options';

/** Caches the GETs that it matches, as if they carried its options in `withCache`. */
export interface CacheRule extends Omit<CacheOptions, 'context'> {
  /** A prefix of the URL with its params, a pattern for it, or a test of the request. */
  match: string | RegExp | ((request: HttpRequest<unknown>) => boolean);
  /**
   * `'POST'` makes the POSTs that match into reads, which are cached by their body. A string in
   * `match` is then the whole path, with any query.
   */
  method?: 'GET' | 'POST';
}

/** App-wide defaults for `withCache`, and the settings of the cache as a whole. */
export interface CacheConfig extends Pick<
  CacheOptions,
  | 'ttl'
  | 'idle'
  | 'storage'
  | 'vary'
  | 'copy'
  | 'policy'
  | 'maxStale'
  | 'staleIfError'
  | 'networkTimeout'
> {
  /**
   * `'explicit'`, the default, caches only what `withCache` or a rule asks for. `'implicit'` also
   * caches every JSON GET whose response is not `no-store`, `no-cache` or `max-age=0`.
   */
  strategy?: 'explicit' | 'implicit';
  /** For call sites that cannot be changed, such as a generated client. The first match applies. */
  rules?: readonly CacheRule[];
  /**
   * What an interceptor or a generated client puts in front of the API's URLs. Keys, prefixes and
   * rules that start with `/` also match under it, and `'implicit'` caches only under it.
   */
  baseUrl?: string;
  /** Who is signed in. Called per request, untracked, in an injection context. */
  scope?: () => string | null;
  /** Keeps apps on one origin apart; `'http-cache'` by default. */
  namespace?: string;
  /** Changing it discards all cached responses, never outbox or store data. */
  version?: string | number;
  /** Most entries in memory; 1,000 by default. */
  maxEntries?: number;
  /** Most bytes in memory, estimated; 50 MB by default. A larger body is not kept. */
  maxBytes?: number;
  /**
   * What a successful write drops: `'url'`, the default, its own URL with any query;
   * `'collection'` its parent path too; `'all'`; or `'none'`. Under `withRevalidation` it has no
   * default.
   */
  invalidateOnMutation?: 'url' | 'collection' | 'all' | 'none';
  /**
   * Which failures an entry may stand in for; by default status 0, 500, 502, 503 and 504, and a
   * body that does not parse.
   */
  shouldFallBack?: (error: HttpErrorResponse) => boolean;
}
