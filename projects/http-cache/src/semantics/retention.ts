import type { HttpResponse } from '@angular/common/http';
import type { Read } from '../core/extension';
import type { Entry } from '../model/entry';
import { type Directives, directivesOf } from './cache-control';
import { type Fields, fieldsOf } from './fields';
import { explicitLifetime, forbidsStale, heuristicLifetime, initialAge } from './freshness';
import type { HttpSemanticsOptions } from './options';
import type { Site } from '../core/site';
import { mayGuessLifetime, mayStore } from './status';
import { preconditionsFor } from './validation';
import { variedBy } from './vary';

type Settings = Required<HttpSemanticsOptions> & { readonly maxStale: number };

export type Retention = Pick<Entry, 'storedAt' | 'ttl' | 'maxStale' | 'varied'>;

/**
 * How long, and for which requests, a response is kept; `undefined` if it may not be.
 * `entry` is what the cache would keep if the server had no say.
 */
export function retentionOf(
  response: HttpResponse<unknown>,
  entry: Entry,
  { request, options }: Read,
  settings: Settings,
  site: Site,
): Retention | undefined {
  const fields = fieldsOf(response.headers);
  const directives = directivesOf(fields, site.shares(entry.address));
  const varied = variedBy(fields, fieldsOf(request.headers));
  if (!varied || !mayStore(response.status, directives)) return undefined;

  const lifetime = lifetimeOf(response, entry, fields, directives, options.ttl, settings);
  if (!lifetime) return undefined;
  if (!response.ok) return { ...lifetime, maxStale: 0, varied };

  const limit = options.maxStale ?? settings.maxStale;
  if (entry.response && preconditionsFor(request, response, site, settings.validatorOrigins)) {
    return { ...lifetime, maxStale: limit, varied };
  }
  if (forbidsStale(directives)) return { ...lifetime, maxStale: 0, varied };

  // What the server let be cached, a later request may ask for with `max-stale`.
  const isUsableStale =
    lifetime.ttl > 0 ||
    directives.has('stale-while-revalidate') ||
    directives.has('stale-if-error');
  return { ...lifetime, maxStale: isUsableStale ? limit : entry.maxStale, varied };
}

function lifetimeOf(
  { ok, status, redirected }: HttpResponse<unknown>,
  { requestedAt, storedAt: receivedAt, ttl: configured }: Entry,
  fields: Fields,
  directives: Directives,
  ownTtl: number | undefined,
  { defaultLifetime }: Settings,
): Pick<Entry, 'storedAt' | 'ttl'> | undefined {
  // The headers are those of the redirect's target. How long the redirect holds is hidden.
  const stated = redirected ? undefined : explicitLifetime(fields, directives, receivedAt);
  if (ok && (ownTtl !== undefined || (stated === undefined && defaultLifetime === 'ttl'))) {
    return { storedAt: receivedAt, ttl: configured };
  }
  if (stated === undefined && !mayGuessLifetime(status, directives)) return undefined;
  return {
    storedAt: receivedAt - initialAge(fields, requestedAt, receivedAt),
    ttl: stated ?? (redirected ? 0 : heuristicLifetime(fields, receivedAt)),
  };
}
