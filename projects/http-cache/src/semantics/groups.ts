import { parseList } from 'structured-headers';
import type { Site } from '../core/site';

/**
 * The buckets for a header that lists cache groups (RFC 9875). Groups belong to an origin, so those
 * of another than the app's own are named `origin#group`.
 */
export function groupBuckets(header: string | undefined, url: string, site: Site): string[] {
  if (!header) return [];
  const origin = site.resolve(url)?.origin;
  return parseGroups(header).map((group) =>
    origin === site.origin ? group : `${origin}#${group}`,
  );
}

function parseGroups(header: string): string[] {
  try {
    return parseList(header).flatMap(([group]) => (typeof group === 'string' ? [group] : []));
  } catch {
    // RFC 9651 §4.2 has a structured field that does not parse ignored as a whole.
    return [];
  }
}
