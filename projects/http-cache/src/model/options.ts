import type { HttpContext, HttpEvent, HttpRequest, HttpResponse } from '@angular/common/http';
import type { Observable } from 'rxjs';
import type { CacheBucket } from './cache-bucket';
import type { CacheSchema } from './schema';

/** How a request weighs an entry against the network. */
export type CachePolicy =
  | 'cache-first'
  | 'stale-while-revalidate'
  | 'cache-and-network'
  | 'network-first'
  | 'network-only'
  | 'cache-only';

/**
 * How one request is cached. These win over a matching rule, and a rule over the config.
 * Durations are milliseconds, and `null` or `undefined` means "not given".
 */
export interface CacheOptions {
  /** `false` bypasses the cache: no read, write or sharing. */
  cache?: boolean;
  /**
   * Time fresh, one hour by default. An entry is fresh for the shorter of its writer's `ttl` and
   * its reader's, where the reader gives one. `0` is never fresh but still shares a flight.
   */
  ttl?: number;
  /** Sliding expiry: the entry ends this long after its last read. */
  idle?: number;
  /** Stands in for the URL, params and body. Method, headers and user still tell entries apart. */
  key?: string | number | ((request: HttpRequest<unknown>) => string | number);
  /** Groups the entry with others, to be deleted together. */
  bucket?: string | CacheBucket | readonly (string | CacheBucket)[];
  /** An entry of another version is never served, not even stale. */
  version?: string | number;
  /** Where the entry is kept: by default the first storage feature listed, else `'memory'`. */
  storage?: 'memory' | 'localStorage' | 'sessionStorage' | 'indexedDb' | (string & {});
  /** More request headers that tell entries apart. Adds to those of a rule and the config. */
  vary?: readonly string[];
  /** The answer is the same for everyone, so neither `scope` nor `Authorization` is looked at. */
  public?: boolean;
  /** `false` shares one body among all callers, for speed. Nobody may then change it. */
  copy?: boolean;
  /**
   * A stored body that fails this is a miss. A network body that fails is delivered, reported on
   * `CacheManager.events` and not stored.
   */
  schema?: CacheSchema;
  /** `'stateManagement'` keeps only "already loaded", for apps whose store holds the data. */
  mode?: 'cache' | 'stateManagement';
  /** What a `'stateManagement'` hit gives; `EMPTY` by default. */
  returnSource?: Observable<HttpResponse<unknown>>;
  /** Deletes the key first if it returns `true`. `previous` is the last request with this key. */
  clearCachePredicate?(
    previous: HttpRequest<unknown> | undefined,
    current: HttpRequest<unknown>,
  ): boolean;
  /** `'cache-first'` by default. */
  policy?: CachePolicy;
  /** How long past `ttl` an entry is kept, if its policy can use it; 24 hours by default. */
  maxStale?: number;
  /** Under `'cache-first'`, answers with a stale entry when the network fails. */
  staleIfError?: boolean;
  /** Under `'network-first'`, how long to wait before answering with the entry. */
  networkTimeout?: number;
  /** A context whose values are carried over. It is not changed. */
  context?: HttpContext;
}

/** The options of one request, after rules and config have had their say. */
export interface ResolvedOptions extends CacheOptions {
  /** Set where nobody asked for this request to be cached, so that the server can refuse. */
  admits?(response: HttpResponse<unknown>, request: HttpRequest<unknown>): boolean;
  /** Set by a view, which may know that a reply's body need not be copied for the entry. */
  bodyToKeep?: (body: unknown) => unknown;
  /** `storage` is the choice of the request or its rule, not the app's default. */
  namesStorage?: boolean;
}

export type HttpEvents = Observable<HttpEvent<unknown>>;
