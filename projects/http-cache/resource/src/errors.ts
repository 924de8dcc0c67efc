import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';

export function invalidArgument(name: string, expected: unknown): Error {
  return cacheError(301, ngDevMode && `\`${name}\` must be ${expected}.`);
}

export function valueOfFailure(cause: unknown): Error {
  const text = ngDevMode && 'The resource failed; see `cause`. Check hasValue() before value().';
  return Object.assign(cacheError(302, text), { cause });
}

export function noResponse(): Error {
  return cacheError(
    303,
    ngDevMode &&
      'The request of a cachedResource ended without a response. ' +
        'Let interceptors pass on a response or an error, not EMPTY.',
  );
}

/** Development only. */
export function warnCacheNotReached(url: string): void {
  const text =
    `The request for ${url} never reached the cache, so its cachedResource is neither cached ` +
    'nor live. Add cacheInterceptor to provideHttpClient(withInterceptors([…])).';
  console.warn(cacheError(304, text).message);
}
