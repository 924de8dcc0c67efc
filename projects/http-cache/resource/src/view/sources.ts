import type { CacheOptions, CachePolicy } from 'ngx-http-cache';
import type { Answer } from './answer';

/**
 * Why a view runs its load, which decides where each request gets its answer.
 *
 * - `first`: each request goes by its own policy.
 * - `renew`: after an invalidation, or for a further page. Answers that still hold are used again.
 * - `reload`: `reload()` was called.
 * - `poll`: the interval has passed.
 * - `refresh`: the user or the network is back.
 * - `peek`: the cache has a newer answer. To fetch would make two tabs take turns for ever.
 * - `replay`: the same answers are wanted again, as under other optimistic updates.
 */
export type Purpose = 'first' | 'renew' | 'reload' | 'poll' | 'refresh' | 'peek' | 'replay';

/** A flight older than this may have left before the connection was lost. */
export const YOUNG_FLIGHT = 2000;

/** The core's own policy for views. It is not among those that an app can name. */
const NETWORK = { policy: 'shared-network-only' as CachePolicy };

/** The places that a request tries for its answer, in this order. */
export interface Sources {
  /** The entry, however old, if it suits the request and is not outdated. */
  readonly entry?: boolean;
  /** The answer that the view holds. */
  readonly held?: boolean;
  /** The cache and the network, with these options laid over the request's own. */
  readonly read?: CacheOptions;
}

/** Whether a run leaves the network alone, and so may go on beside another. */
export function isLocal(purpose: Purpose): boolean {
  return purpose === 'peek' || purpose === 'replay';
}

/**
 * @param earlier The answer that the view shows for this request.
 * @param isPaged The load is a list of pages, which an expired page must not make start again.
 */
export function sourcesFor(
  purpose: Purpose,
  answer: Answer,
  earlier: Answer | undefined,
  isPaged: boolean | undefined,
): Sources {
  switch (purpose) {
    case 'first':
      return { read: {} };
    case 'renew':
      return sourcesToRenew(answer, earlier, isPaged);
    case 'reload':
      return { read: { policy: 'network-only' } };
    case 'poll':
      return { read: NETWORK };
    case 'refresh':
      return { read: { ...NETWORK, networkTimeout: YOUNG_FLIGHT } };
    default:
      return { entry: !earlier || (purpose === 'peek' && earlier.isBehind), held: true };
  }
}

function sourcesToRenew(
  { entry, options }: Answer,
  earlier: Answer | undefined,
  isPaged: boolean | undefined,
): Sources {
  const isBehind = earlier?.isBehind;
  if (earlier?.needsNetwork && !isBehind) return { read: NETWORK };
  const holds = !!earlier && !earlier.isInvalid && (isPaged || earlier.timeFresh() > 0);
  return {
    // An entry that is there already, as after `set`, will do.
    entry: isBehind || (earlier?.isInvalid && !!entry && !entry.outdated),
    held: holds,
    // Forced requests are not shared, so each view of the entry would send its own.
    read: options.policy === 'network-only' ? { policy: 'cache-first' } : {},
  };
}
