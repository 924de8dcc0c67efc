import { ɵcacheError as cacheError, ɵcheckOption as checkOption } from 'ngx-http-cache/storage';

/** Throws unless `isValid`. `expected` completes "Set it to …", behind `ngDevMode`. */
export function checkArgument(
  name: string,
  value: unknown,
  isValid: boolean,
  expected: unknown,
): void {
  checkOption(301, name, value, isValid, expected);
}

export function valueOfFailure(cause: unknown): Error {
  const text = ngDevMode && 'The resource failed; see `cause`. Check hasValue() before value().';
  return cacheError(302, text, cause);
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
