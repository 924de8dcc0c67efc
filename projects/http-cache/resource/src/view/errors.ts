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
      'The request of a resource ended without a response. ' +
        'Let interceptors pass on a response or an error, not EMPTY.',
  );
}

export function failedDependency(dependency: unknown, cause: unknown): Error {
  const text = ngDevMode && 'A resource that was passed to `chain` has failed; see `cause`.';
  // The name and the member are those of Angular's own error.
  return Object.assign(cacheError(305, text, cause), {
    name: 'ResourceDependencyError',
    dependency,
  });
}

export function mixedPages(): Error {
  const text =
    ngDevMode && 'One page could not be refreshed and a later one could, so the old pages stay.';
  return cacheError(306, text);
}

/** Development only. */
export function warnNothingToFollow(): void {
  const text =
    'The stream of a cachedRxResource made no cached request that could be seen, so the resource ' +
    'is not live. Cache its requests with withCache or a rule, or name their keys in `follows`.';
  console.warn(cacheError(307, text).message);
}

/** Development only. */
export function warnCacheNotReached(url: string): void {
  const text =
    `The request for ${url} never reached the cache, so its resource is neither cached ` +
    'nor live. Add cacheInterceptor to provideHttpClient(withInterceptors([…])).';
  console.warn(cacheError(304, text).message);
}
