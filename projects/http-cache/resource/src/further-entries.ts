import { ɵcore as core } from 'ngx-http-cache';
import type { FurtherEntries } from './view/load';

/** The entries that `follows` names. Invalidations select addresses, so those are collected. */
export function furtherEntries(
  cache: core.CacheState,
  targets: readonly core.Selector[],
): FurtherEntries {
  const selectors = cache.settings.withBase(targets);
  const heard = new Map<string, core.Address>();
  return {
    watch: () =>
      cache.activity.announcements.subscribe(([, address]) => {
        if (!address || !core.matchesAny(selectors, address)) return;
        heard.delete(address.id);
        heard.set(address.id, address);
        if (heard.size > cache.settings.maxEntries) heard.delete(heard.keys().next().value!);
      }),
    addresses: () => [
      ...heard.values(),
      ...selectors.map((selector) => exampleOf(selector, cache.scope())),
    ],
  };
}

/** An address for a target that may have no entry, such as the URL of a request that is not cached. */
function exampleOf({ lookup, prefix, bucket }: core.Selector, scope: string | null): core.Address {
  const key = lookup ?? prefix ?? '';
  const buckets = bucket === undefined ? [] : [bucket];
  const path = core.pathOf(key);
  return { id: key, key, lookup: key, path, scope, buckets, version: null, storage: 'memory' };
}
