import { type ɵCacheCore as CacheCore, ɵmatchesAny as matchesAny } from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import type { EntryReader } from './entry-reader';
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
  /** Memory or a storage has a better answer. To fetch would make two tabs take turns for ever. */
  onNewerAnswer(): void;
  onOptimisticChange(): void;
}

/** Picks out of all that happens in the cache what concerns one follower. */
export function followEntry(cache: CacheCore, follower: Follower): Subscription {
  const { reader } = follower;

  const subscription = cache.activity.happenings.subscribe(([{ type }, address]) => {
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
      if (isClear(selectors)) follower.onClear();
      else if (reader.address && matchesAny(selectors, reader.address)) follower.onInvalidation();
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
