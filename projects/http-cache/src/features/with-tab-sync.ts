import { type CacheFeature, provideExtensions } from '../core/feature';
import { Storages } from '../persistence/storages';
import { SYNCS_MEMORY } from '../tabs/messages';
import { SharedFlights } from '../tabs/shared-flights';
import { TabSync } from '../tabs/tab-sync';

/**
 * Makes the app's tabs act as one cache: changes to entries in memory reach the others too, and one
 * tab fetches for all. The others wait up to five seconds, then fetch for themselves.
 *
 * @example
 * provideHttpCache(withIndexedDb(), withTabSync());
 */
export function withTabSync(): CacheFeature {
  const extensions = provideExtensions(Storages, TabSync, SharedFlights);
  return { ɵproviders: [{ provide: SYNCS_MEMORY, useValue: true }, extensions] };
}
