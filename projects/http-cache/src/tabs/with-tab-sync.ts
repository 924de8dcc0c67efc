import type { CacheFeature } from '../api/provide-http-cache';
import type { CacheState } from '../core/cache-state';
import { PLUGINS } from '../core/extension';
import { Storages } from '../persistence/storages';
import { sendForAllTabs } from './send-for-all-tabs';
import { TabSync } from './tab-sync';

/**
 * Makes the app's tabs act as one cache: changes to entries in memory reach the others too, and one
 * tab fetches for all. The others wait up to five seconds, then fetch for themselves.
 *
 * @example
 * provideHttpCache(withIndexedDb(), withTabSync());
 */
export function withTabSync(): CacheFeature {
  const plugin = (cache: CacheState): void => {
    if (Storages.of(cache).isServer) return;
    const tabs = TabSync.of(cache);
    tabs.syncsMemory = true;
    cache.hooks.fly = (handler, send) => sendForAllTabs(handler, send, tabs);
  };
  return { ɵproviders: [{ provide: PLUGINS, useValue: plugin, multi: true }] };
}
