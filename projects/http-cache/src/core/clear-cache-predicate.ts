import type { RequestHandler } from './request-handler';

/**
 * Deletes the request's key if its `clearCachePredicate` says so. It must run after any wait for a
 * storage, or a request that it outdates could still take off and be joined.
 */
export function applyClearCachePredicate({
  cache,
  request,
  options,
  address,
}: RequestHandler): boolean {
  if (!options.clearCachePredicate) return false;
  const { lastRequests, settings } = cache;
  const { lookup } = address;
  const shouldClear = options.clearCachePredicate(lastRequests.get(lookup), request);

  lastRequests.delete(lookup);
  lastRequests.set(lookup, request);
  if (lastRequests.size > settings.maxEntries)
    lastRequests.delete(lastRequests.keys().next().value!);

  if (shouldClear) void cache.invalidate([{ lookup }]);
  return shouldClear;
}
