import type { HttpResponse } from '@angular/common/http';
import { InjectionToken, untracked } from '@angular/core';
import {
  type CacheInfo,
  cacheInfo,
  type ɵAddress as Address,
  type ɵCacheCore as CacheCore,
  ɵcopyBody as copyBody,
  ɵmatchesAny as matchesAny,
  type ɵSelector as Selector,
} from 'ngx-http-cache';
import { Subject } from 'rxjs';
import { isClear, isOpenTo, type User } from './user';

/** What a write is expected to do to some bodies. */
export interface Update {
  /** Updates apply in the order in which their writes began. */
  readonly order: number;
  readonly selectors: readonly Selector[];
  readonly user: User;
  change(body: unknown): unknown;
}

export type UpdateStage = 'begun' | 'confirmed' | 'withdrawn';

export function covers({ selectors, user }: Update, address: Address): boolean {
  return isOpenTo(user, address) && matchesAny(selectors, address);
}

const BY_CACHE = /* @__PURE__ */ new InjectionToken<WeakMap<CacheCore, OptimisticUpdates>>(
  ngDevMode ? 'HTTP cache optimistic updates' : '',
  { factory: () => new WeakMap() },
);

/** The updates of one cache, set up on first use so that no provider is needed. */
export function updatesOf(cache: CacheCore): OptimisticUpdates {
  const byCache = cache.injector.get(BY_CACHE);
  if (!byCache.has(cache)) byCache.set(cache, new OptimisticUpdates(cache));
  return byCache.get(cache)!;
}

/**
 * The updates whose writes are under way. They are laid over a body each time that it is read, and
 * never enter an entry, so any one of them can be taken back whatever the others do.
 */
export class OptimisticUpdates {
  readonly stages = new Subject<readonly [Update, UpdateStage]>();
  readonly #pending = new Set<Update>();
  readonly #originals = new WeakMap<CacheInfo, unknown>();
  readonly #cache: CacheCore;
  #count = 0;

  constructor(cache: CacheCore) {
    this.#cache = cache;
    cache.hooks.overlay = (address, body, info) => {
      this.#originals.set(info, body);
      if (!this.#pending.size) return body;
      return this.apply(cache.memory.get(address.id)?.address ?? address, body);
    };
    cache.invalidations.subscribe((selectors) => {
      if (!isClear(selectors)) return;
      for (const update of this.#pending) {
        if (update.user.scope === null) this.#pending.delete(update);
      }
    });
  }

  begin(expected: Omit<Update, 'order'>): Update {
    const update = { ...expected, order: this.#count++ };
    this.#pending.add(update);
    this.#announce(update, 'begun');
    return update;
  }

  /** Only the first ending of an update counts. */
  end(update: Update, stage: 'confirmed' | 'withdrawn'): void {
    if (this.#pending.delete(update)) this.#announce(update, stage);
  }

  /** The body with the pending updates and any `others` applied. It is not itself changed. */
  apply(address: Address, body: unknown, others: readonly Update[] = []): unknown {
    return [...this.#pending, ...others]
      .filter((update) => covers(update, address))
      .sort((a, b) => a.order - b.order)
      .reduce((current, update) => this.#attempt(update, current, address), body);
  }

  /** The cache's own body behind a caller's response: not copied, and without any update. */
  originalBody(response: HttpResponse<unknown>): unknown {
    const info = cacheInfo(response);
    return this.#originals.has(info) ? this.#originals.get(info) : response.body;
  }

  #attempt(update: Update, body: unknown, { key }: Address): unknown {
    try {
      const draft = copyBody(body);
      const result = untracked(() => update.change(draft));
      return result === undefined ? draft : result;
    } catch (error) {
      this.#cache.activity.report(error, { key });
      return body;
    }
  }

  #announce(update: Update, stage: UpdateStage): void {
    const { memory, activity } = this.#cache;
    untracked(() => this.stages.next([update, stage]));
    // What callers see of these entries has changed, which is what `changes()` reports.
    for (const { address } of new Set(update.selectors.flatMap((each) => memory.select(each)))) {
      if (covers(update, address)) activity.emit('set', address);
    }
  }
}
