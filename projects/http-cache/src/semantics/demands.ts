import type { HttpRequest } from '@angular/common/http';
import { directivesOf, durationOf } from './cache-control';
import type { Fields } from './fields';

/** What a request asks of a cache, through `Cache-Control` or its fetch `cache` mode. */
export interface Demands {
  readonly bypass: boolean;
  readonly onlyIfCached: boolean;
  /** An entry must be younger than this, */
  readonly maxAge: number;
  /** and stay fresh for this much longer. */
  readonly minFresh: number;
  /** How stale an entry may be and still answer at once. */
  readonly maxStale: number;
  /** How stale an entry may be and still stand in for a failure. */
  readonly staleIfError: number;
}

/** RFC 9111 §5.2.1, RFC 5861 §4, and the cache modes of the Fetch standard. */
export function demandsOf({ cache: mode }: HttpRequest<unknown>, fields: Fields): Demands {
  const directives = directivesOf(fields);
  const takesAnyAge =
    mode === 'force-cache' ||
    mode === 'only-if-cached' ||
    directives.get('max-stale')?.every((seconds) => seconds === undefined);
  return {
    bypass: mode === 'no-store' || directives.has('no-store'),
    onlyIfCached: mode === 'only-if-cached' || directives.has('only-if-cached'),
    maxAge: directives.has('no-cache') ? 0 : (durationOf(directives, 'max-age') ?? Infinity),
    minFresh: durationOf(directives, 'min-fresh') ?? -Infinity,
    maxStale: takesAnyAge ? Infinity : (durationOf(directives, 'max-stale') ?? 0),
    staleIfError: durationOf(directives, 'stale-if-error') ?? 0,
  };
}
