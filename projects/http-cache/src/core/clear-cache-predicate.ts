import { copyBody } from '../memory/copy-body';
import type { Exchange } from './exchange';

/** Deletes the request's key if its `clearCachePredicate` says so. */
export function applyClearCachePredicate({ cache, request, options, address }: Exchange): void {
  if (!options.clearCachePredicate) return;
  const { lastRequests, settings } = cache;
  const { lookup } = address;
  const shouldClear = options.clearCachePredicate(lastRequests.get(lookup), request);

  lastRequests.delete(lookup);
  // The body is copied because callers often change one object and send it again.
  lastRequests.set(lookup, request.clone({ body: copyBody(request.body) }));
  if (lastRequests.size > settings.maxEntries)
    lastRequests.delete(lastRequests.keys().next().value!);

  if (shouldClear) void cache.invalidate([{ lookup }]);
}
