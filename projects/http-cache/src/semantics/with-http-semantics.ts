import { ɵgiven as given } from 'ngx-http-cache/storage';
import { type CacheFeature, provideExtensions } from '../core/feature';
import { checkOption } from '../model/errors';
import type { Nullable } from '../model/storage-types';
import { parseUrl } from '../model/url';
import { HttpSemantics } from './http-semantics';
import { type HttpSemanticsOptions, SEMANTICS_OPTIONS } from './options';

/**
 * Makes the server the authority, as a private cache under RFC 9111: lifetimes come from
 * `Cache-Control` and `Expires`, `Vary` tells requests apart, and stale entries are revalidated.
 * A request's own `ttl` still wins, except over `no-store`.
 *
 * @example
 * provideHttpCache(withHttpSemantics({ validatorOrigins: ['https://api.example.com'] }));
 */
export function withHttpSemantics(options?: Nullable<HttpSemanticsOptions> | null): CacheFeature {
  const { defaultLifetime = 'heuristic', validatorOrigins = [] } = given(options);
  const isKnown = defaultLifetime === 'heuristic' || defaultLifetime === 'ttl';
  checkOption('defaultLifetime', defaultLifetime, isKnown, ngDevMode && "'heuristic' or 'ttl'");
  const useValue = { defaultLifetime, validatorOrigins: toOrigins(validatorOrigins) };
  return {
    ɵproviders: [{ provide: SEMANTICS_OPTIONS, useValue }, provideExtensions(HttpSemantics)],
  };
}

function toOrigins(urls: readonly string[]): string[] {
  const origins = Array.isArray(urls)
    ? urls.map((url) => parseUrl(url)?.origin ?? 'null')
    : ['null'];
  const expected = ngDevMode && "an array of origins, such as ['https://api.example.com']";
  checkOption('validatorOrigins', urls, !origins.includes('null'), expected);
  return origins;
}
