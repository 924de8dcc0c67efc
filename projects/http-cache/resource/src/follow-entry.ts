import { type ɵCacheCore as CacheCore, ɵmatchesAny as matchesAny } from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import type { EntryReader } from './entry-reader';
import { isGoneOrForbidden } from './errors';
import { covers, updatesOf } from './optimistic-updates';
import { isClear } from './user';

/** Someone who shows an entry, and is told what becomes of it. */
export interface Follower {
  readonly reader: EntryReader;
  readonly scope: string | null;
  /** Whether the scope is still the follower's. If not, it has stopped. */
  checkScope(): boolean;
  onClear(): void;
  /** The answer is outdated, and only the network has a better one. */
  onInvalidation(): void;
  /** The server has refused someone's background refresh of the key. */
  onRefusal(): void;
  /** Memory or a storage may have a better answer. */
  onNewerAnswer(): void;
  onOptimisticChange(): void;
}

/** Picks out of all that happens in the cache what concerns one follower. */
export function followEntry(cache: CacheCore, follower: Follower): Subscription {
  const { reader } = follower;

  const subscription = cache.activity.happenings.subscribe(([event, address]) => {
    const { type } = event;
    if (type === 'error' && event.key === reader.address?.key && isGoneOrForbidden(event.error)) {
      follower.onRefusal();
    }
    if (!address) return;
    // Where the scope is not a signal, another's request is the first sign that it has changed.
    if (address.scope !== follower.scope) follower.checkScope();
    else if (address.id !== reader.address?.id) return;
    else if (type === 'set') follower.onNewerAnswer();
    else if (type === 'delete' || type === 'evict') reader.join(address);
  });

  subscription.add(
    cache.invalidations.subscribe((selectors) => {
      if (!follower.checkScope()) return;
      if (isClear(selectors)) return follower.onClear();
      if (!reader.address || !matchesAny(selectors, reader.address)) return;
      if (selectors.some(({ id }) => id === undefined)) return follower.onInvalidation();
      // One entry by its id is how another tab tells of its newer response. To fetch in turn would
      // make two tabs take turns for ever.
      reader.expire();
      follower.onNewerAnswer();
    }),
  );

  subscription.add(
    updatesOf(cache).stages.subscribe(([update, stage]) => {
      if (!reader.address || !covers(update, reader.address)) return;
      if (stage === 'confirmed') reader.retain(update);
      else follower.onOptimisticChange();
    }),
  );
  return subscription;
}
