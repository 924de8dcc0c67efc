import { ɵcore as core, ɵisClear as isClear, ɵupdatesOf as updatesOf } from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import type { EntryReader } from './entry-reader';

/** Someone who shows an entry, and is told what becomes of it. */
export interface EntryObserver {
  readonly reader: EntryReader;
  readonly scope: string | null;
  readonly isLoading: boolean;
  /** Whether the scope is still the observer's. If not, it has stopped. */
  checkScope(): boolean;
  onClear(): void;
  /** The answer is outdated, and only the network has a better one. */
  onInvalidation(): void;
  /** Memory or a storage has a better answer. To fetch would make two tabs take turns for ever. */
  onNewerAnswer(): void;
  onOptimisticChange(): void;
}

/** Picks out of all that happens in the cache what concerns one observer. */
export function followEntry(cache: core.CacheState, observer: EntryObserver): Subscription {
  const { reader } = observer;

  const subscription = cache.activity.announcements.subscribe(([{ type }, address]) => {
    if (!address) return;
    // Where the scope is not a signal, another's request is the first sign that it has changed.
    if (address.scope !== observer.scope) observer.checkScope();
    else if (address.id !== reader.address?.id) return;
    else if (type === 'set') observer.onNewerAnswer();
    else if (type === 'delete' || type === 'evict') reader.join(address);
  });

  subscription.add(
    cache.invalidations.subscribe(({ selectors, failedRead }) => {
      // A read of its own is about to hear the same error.
      if (!observer.checkScope() || (failedRead && observer.isLoading)) return;
      if (isClear(selectors)) observer.onClear();
      else if (reader.address && core.matchesAny(selectors, reader.address))
        observer.onInvalidation();
    }),
  );

  subscription.add(
    updatesOf(cache).stages.subscribe(([update, stage]) => {
      if (!reader.address || !updatesOf(cache).covers(update, reader.address)) return;
      if (stage === 'confirmed') reader.retain(update);
      else observer.onOptimisticChange();
    }),
  );
  return subscription;
}
