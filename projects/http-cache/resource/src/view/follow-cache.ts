import { ɵcore as core, ɵisClear as isClear, ɵupdatesOf as updatesOf } from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import type { Answer } from './answer';
import type { Load } from './load';

/** Someone who shows some answers, and is told what becomes of their entries. */
export interface Follower {
  /** `undefined` if it shows the same to everyone. */
  readonly scope: string | null | undefined;
  /** Those that it shows, and those that it may be about to show. */
  answers(): Answer[];
  /** Whether the scope is still the follower's. If not, it has stopped. */
  checkScope(): boolean;
  onClear(): void;
  onInvalidation(invalidation: core.Invalidation): void;
  /** Memory or a storage has a better answer. */
  onNewerAnswer(): void;
  onOptimisticChange(answers: readonly Answer[]): void;
}

/** Picks out of all that happens in the cache what concerns one follower, and marks its answers. */
export function followCache(
  cache: core.CacheState,
  follower: Follower,
  { isPaged, further }: Pick<Load<unknown>, 'isPaged' | 'further'>,
): Subscription {
  const answersTo = (selectors: readonly core.Selector[]): Answer[] =>
    follower.answers().filter(({ address }) => address && core.matchesAny(selectors, address));
  const isFurther = (selectors: readonly core.Selector[]): boolean =>
    !!further?.addresses().some((address) => core.matchesAny(selectors, address));

  const subscription = cache.activity.announcements.subscribe(([{ type }, address]) => {
    if (!address) return;
    // Where the scope is not a signal, another's request is the first sign that it has changed.
    if (!core.isVisibleTo(address, follower.scope ?? null) && !follower.checkScope()) return;
    if (type !== 'set' && type !== 'delete' && type !== 'evict') return;
    for (const answer of follower.answers()) {
      if (answer.address?.id !== address.id) continue;
      answer.join(address);
      answer.hasNewerEntry = type === 'set';
      if (answer.hasNewerEntry) follower.onNewerAnswer();
    }
  });

  subscription.add(
    cache.invalidations.subscribe((invalidation) => {
      const { selectors, failedRead, replacement } = invalidation;
      if (!follower.checkScope()) return;
      if (isClear(selectors)) return follower.onClear();
      const answers = answersTo(selectors);
      // A read of its own is about to hear the same error.
      if (failedRead && answers.some(({ isPending }) => isPending)) return;
      if (!answers.length && (failedRead || !isFurther(selectors))) return;

      for (const answer of answers) {
        answer.isInvalid = true;
        answer.isReplaced = answer.address!.id === replacement?.address.id;
      }
      // What changes one page may move the items of all.
      if (isPaged && !replacement) {
        const matched = new Set(answers);
        for (const page of follower.answers()) {
          if (!matched.has(page)) page.isInvalid = page.needsNetwork = true;
        }
      }
      follower.onInvalidation(invalidation);
    }),
  );

  const updates = updatesOf(cache);
  subscription.add(
    updates.lateRequests.subscribe(({ id }) => {
      for (const answer of follower.answers()) {
        if (answer.address?.id === id) answer.releaseUpdates();
      }
    }),
  );
  subscription.add(
    updates.stages.subscribe(([update, stage]) => {
      const answers = answersTo(update.selectors);
      if (stage === 'confirmed') answers.forEach((answer) => answer.retain(update));
      else if (answers.length || isFurther(update.selectors)) follower.onOptimisticChange(answers);
    }),
  );
  return subscription;
}
