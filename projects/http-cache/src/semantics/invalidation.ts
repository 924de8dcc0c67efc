import type { HttpRequest, HttpResponseBase } from '@angular/common/http';
import type { Selector } from '../model/target';
import { fieldsOf } from './fields';
import { groupBuckets } from './groups';
import type { Site } from '../core/site';

/** The cache groups that the answer to a write names (RFC 9875 §3). */
export function groupsInvalidatedBy(
  request: HttpRequest<unknown>,
  answer: HttpResponseBase,
  site: Site,
): Selector[] {
  const header = fieldsOf(answer.headers).get('cache-group-invalidation');
  return groupBuckets(header, request.url, site).map((bucket) => ({ bucket }));
}

/** The URLs that a write has changed, going by its answer (RFC 9111 §4.4). */
export function urlsChangedBy(
  request: HttpRequest<unknown>,
  answer: HttpResponseBase,
  site: Site,
  includesOwn: boolean,
): Selector[] {
  const own = site.resolve(request.url);
  if (!own || answer.status < 200 || answer.status >= 400) return [];

  const fields = fieldsOf(answer.headers);
  const last = (answer.url && site.resolve(answer.url)) || own;
  // The browser hides a redirect's `Location`, but the URL of the answer tells where it led.
  const led = last.pathname === own.pathname ? [] : [last];
  const named = [fields.get('location'), fields.get('content-location')]
    .flatMap((reference) => (reference && site.resolve(reference, led[0] ?? own)) || [])
    .concat(led)
    // Otherwise one origin could empty the cache of another.
    .filter((url) => url.origin === own.origin);
  const urls = includesOwn ? [own, ...named] : named;
  return [...new Set(urls.flatMap((url) => site.spellingsOf(url)))].map((path) => ({ path }));
}
