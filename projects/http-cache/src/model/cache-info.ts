import { HttpResponse } from '@angular/common/http';

/** Where a response came from. */
export interface CacheInfo {
  readonly source: 'network' | 'shared' | 'cache' | 'stale' | 'revalidated' | 'queued';
  /** Milliseconds since the server gave this answer. */
  readonly age: number;
  /** The key that finds the entry in `CacheManager`. */
  readonly key: string;
}

/** A response that remembers its `CacheInfo`, and hands it on to its clones. */
export class CachedResponse extends HttpResponse<unknown> {
  readonly #info: CacheInfo;
  readonly #shared: HttpResponse<unknown> | undefined;

  /** @param shared The cache's own response, if this is a caller's copy of one. */
  constructor(
    response: HttpResponse<unknown>,
    body: unknown,
    info: CacheInfo,
    shared?: HttpResponse<unknown>,
  ) {
    super(response as ConstructorParameters<typeof HttpResponse>[0]);
    (this as { body: unknown }).body = body;
    this.#info = info;
    this.#shared = shared;
  }

  static infoOf(response: HttpResponse<unknown>): CacheInfo | undefined {
    return #info in response ? response.#info : undefined;
  }

  /** The body behind a caller's response: not copied, and without any optimistic update. */
  static sharedBodyOf(response: HttpResponse<unknown>): unknown {
    return ((#shared in response && response.#shared) || response).body;
  }

  override clone<T>(update?: object): HttpResponse<T> {
    const clone = super.clone(update ?? {});
    return new CachedResponse(clone, clone.body, this.#info, this.#shared) as HttpResponse<T>;
  }
}

/**
 * Tells where a response came from. One that passed the cache by is from the `'network'`.
 *
 * @example
 * http.get(url, { context: withCache(), observe: 'response' }).subscribe((response) => {
 *   console.log(cacheInfo(response).source);
 * });
 */
export function cacheInfo(response: HttpResponse<unknown>): CacheInfo {
  return CachedResponse.infoOf(response) ?? { source: 'network', age: 0, key: response.url ?? '' };
}
