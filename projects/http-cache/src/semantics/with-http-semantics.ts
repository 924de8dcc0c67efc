import type { CacheFeature } from '../api/provide-http-cache';
import { type CachePlugin, PLUGINS } from '../core/extension';
import { invalidOption } from '../model/errors';
import { FlightLogs } from './flight-logs';
import { outdatedByAnswer } from './invalidation';
import { SemanticExchange } from './semantic-request';
import type { HttpSemanticsOptions, Semantics } from './semantics';
import { Site } from './site';

/**
 * Makes the server the authority, as a private cache under RFC 9111: lifetimes come from
 * `Cache-Control` and `Expires`, `Vary` tells requests apart, and stale entries are revalidated.
 * A request's own `ttl` still wins, except over `no-store`.
 *
 * @example
 * provideHttpCache(withHttpSemantics({ validatorOrigins: ['https://api.example.com'] }));
 */
export function withHttpSemantics(options: HttpSemanticsOptions = {}): CacheFeature {
  const { defaultLifetime = 'heuristic', validatorOrigins = [] } = options;
  if (defaultLifetime !== 'heuristic' && defaultLifetime !== 'ttl') {
    throw invalidOption('defaultLifetime', defaultLifetime, ngDevMode && "'heuristic' or 'ttl'");
  }
  const origins = toOrigins(validatorOrigins);

  const plugin: CachePlugin = ({ hooks, flights, settings }) => {
    const site = new Site();
    const logs = new FlightLogs();
    const semantics: Semantics = { defaultLifetime, validatorOrigins: origins, site, logs };
    hooks.RequestHandler = class extends SemanticExchange {
      protected readonly semantics = semantics;
    };
    hooks.invalidatedBy = (request, answer) => outdatedByAnswer(request, answer, site, settings);
    hooks.forgetting = (selectors) => logs.noteDeletion(flights.current.values(), selectors);
  };
  return { ɵproviders: [{ provide: PLUGINS, useValue: plugin, multi: true }] };
}

function toOrigins(urls: readonly string[]): string[] {
  try {
    const origins = urls.map((url) => new URL(url).origin);
    if (!origins.includes('null')) return origins;
  } catch {
    // It is not a list of URLs, which the error below explains better.
  }
  const expected = ngDevMode && "an array of origins, such as ['https://api.example.com']";
  throw invalidOption('validatorOrigins', urls, expected);
}
