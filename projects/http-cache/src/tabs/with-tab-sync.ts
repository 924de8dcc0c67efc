import type { CacheFeature } from '../config/provide-http-cache';
import type { CacheCore } from '../core/cache-core';
import { PLUGINS } from '../core/plugins';
import { Storages } from '../persistence/storages';
import { flyForAllTabs } from './fly-for-all-tabs';
import { Tabs } from './tabs';

/**
 * Makes the app's tabs act as one cache: changes to entries in memory reach the others too, and one
 * tab fetches for all. The others wait up to five seconds, then fetch for themselves.
 *
 * @example
 * provideHttpCache(withIndexedDb(), withTabSync());
 */
export function withTabSync(): CacheFeature {
  const plugin = (cache: CacheCore): void => {
    if (Storages.of(cache).isServer) return;
    const tabs = Tabs.of(cache);
    tabs.syncsMemory = true;
    cache.hooks.fly = (exchange, send) => flyForAllTabs(exchange, send, tabs);
  };
  return { ɵproviders: [{ provide: PLUGINS, useValue: plugin, multi: true }] };
}
