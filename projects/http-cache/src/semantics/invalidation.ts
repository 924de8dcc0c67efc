import type { HttpRequest, HttpResponseBase } from '@angular/common/http';
import type { Settings } from '../core/settings';
import type { Selector } from '../model/target';
import { fieldsOf } from './fields';
import { groupBuckets } from './groups';
import type { Site } from './site';

/** What the answer to a write outdates (RFC 9111 §4.4, RFC 9875 §3). */
export function outdatedByAnswer(
  request: HttpRequest<unknown>,
  response: HttpResponseBase,
  site: Site,
  { invalidateOnMutation }: Settings,
): Selector[] {
  const fields = fieldsOf(response.headers);
  const groups = groupBuckets(fields.get('cache-group-invalidation'), request.url, site);
  const selectors: Selector[] = groups.map((bucket) => ({ bucket }));

  const target = site.resolve(request.url);
  if (!target || response.status < 200 || response.status >= 400) return selectors;

  const named = [fields.get('location'), fields.get('content-location')]
    .flatMap((reference) => (reference && site.resolve(reference, target)) || [])
    // Otherwise one origin could empty the cache of another.
    .filter((url) => url.origin === target.origin);
  const urls = invalidateOnMutation === 'none' ? named : [target, ...named];
  const paths = new Set(urls.flatMap((url) => site.spellingsOf(url)));
  return [...selectors, ...[...paths].map((path) => ({ path }))];
}
