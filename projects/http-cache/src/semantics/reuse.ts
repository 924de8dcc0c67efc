import type { Read } from '../core/extension';
import { networkOrEntry, POLICIES, type Policy, policyFor } from '../core/policies';
import type { Entry } from '../model/entry';
import { directivesOf, durationOf } from './cache-control';
import type { Demands } from './demands';
import { fieldsOf } from './fields';
import { forbidsStale } from './freshness';
import type { Site } from '../core/site';

/** How one request may use its entry. */
export interface Reuse {
  readonly policy: Policy;
  /** The entry may answer, at once or after a failure, while it is less stale than this. */
  readonly staleLimit: number;
}

/** The time since the entry's lifetime ended, which is negative while it is fresh. */
export function stalenessOf(entry: Entry, now: number, readerTtl = Infinity): number {
  const age = now - entry.storedAt;
  // The clock was set back, so the entry is stale by an unknown amount.
  if (age < 0) return Number.MAX_VALUE;
  const staleness = age - Math.min(entry.ttl, readerTtl);
  return entry.outdated ? Math.max(staleness, 0) : staleness;
}

/** Weighs the request's policy and demands against what the stored response allows. */
export function reuseOf(
  read: Read,
  entry: Entry | undefined,
  demands: Demands,
  site: Site,
  now: number,
): Reuse {
  const { options, request, address } = read;
  const name = demands.onlyIfCached ? 'cache-only' : (options.policy ?? 'cache-first');
  const unused = { policy: POLICIES[name], staleLimit: -Infinity };
  if (!entry) return unused;

  const { response } = entry;
  const fields = response ? fieldsOf(response.headers) : new Map<string, string>();
  const directives = directivesOf(fields, site.shares(address));
  const allowed = forbidsStale(directives) || response?.ok === false ? 0 : Infinity;
  const upTo = (limit: number, policy = policyFor(read, name)): Reuse => ({
    policy,
    staleLimit: Math.min(limit, allowed),
  });

  const staleness = stalenessOf(entry, now, options.ttl);
  // RFC 8246: an ordinary reload need not ask about what cannot have changed.
  const isSettled = staleness < 0 && directives.has('immutable');
  const isReload = request.cache === 'reload' || (request.cache === 'no-cache' && !isSettled);
  const age = Math.max(now - entry.storedAt, 0);
  const suits = !isReload && age < demands.maxAge && -staleness >= demands.minFresh;

  if (name === 'network-first') return upTo(Infinity);
  // The directive `only-if-cached`, unlike the policy, asks for a fresh entry.
  if (name !== options.policy && demands.onlyIfCached)
    return suits ? upTo(demands.maxStale) : unused;
  if (name !== 'cache-first' || entry.outdated) return suits ? upTo(Infinity) : unused;

  const whileRevalidating = durationOf(directives, 'stale-while-revalidate') ?? 0;
  const atOnce = [
    upTo(whileRevalidating, POLICIES['stale-while-revalidate']),
    upTo(demands.maxStale, POLICIES['cache-only']),
  ].find(({ staleLimit }) => suits && staleness < staleLimit);
  if (atOnce) return atOnce;

  if (options.staleIfError) return upTo(Infinity, networkOrEntry);
  const onFailure = Math.max(durationOf(directives, 'stale-if-error') ?? 0, demands.staleIfError);
  return onFailure && options.staleIfError !== false ? upTo(onFailure, networkOrEntry) : unused;
}
