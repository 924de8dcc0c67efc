import { InjectionToken, untracked } from '@angular/core';
import { Subject } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import { type Address, PUBLIC } from '../model/address';
import { copyBody } from '../model/copy-body';
import { matchesAny, type Selector } from '../model/target';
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

const BY_CACHE = /* @__PURE__ */ new InjectionToken<WeakMap<CacheState, OptimisticUpdates>>(
  ngDevMode ? 'HTTP cache optimistic updates' : '',
  { factory: () => new WeakMap() },
);

/** The updates of one cache, set up on first use so that no provider is needed. */
export function updatesOf(cache: CacheState): OptimisticUpdates {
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
  /** A request for this address leaves late, so its reply has every write confirmed so far. */
  readonly lateRequests = new Subject<Address>();
  /** Each with the function that takes it off the bodies that callers see. */
  readonly #pending = new Map<Update, () => void>();
  readonly #cache: CacheState;
  #count = 0;

  constructor(cache: CacheState) {
    this.#cache = cache;
    cache.invalidations.subscribe(({ selectors }) => {
      if (!isClear(selectors)) return;
      for (const update of this.#pending.keys()) if (update.user.scope === null) this.#drop(update);
    });
  }

  begin(expected: Omit<Update, 'order'>): Update {
    const selectors = this.#cache.settings.withBase(expected.selectors);
    const update = { ...expected, selectors, order: this.#count++ };
    const removeOverlay = this.#cache.addOverlay((body, reader) => {
      const address = this.#cache.memory.get(reader.id)?.address ?? reader;
      return this.covers(update, address) ? this.#attempt(update, body, address) : body;
    });
    this.#pending.set(update, removeOverlay);
    this.#announce(update, 'begun');
    return update;
  }

  /** Only the first ending of an update counts. */
  end(update: Update, stage: 'confirmed' | 'withdrawn'): void {
    if (this.#drop(update)) this.#announce(update, stage);
  }

  /** Whether the update is laid over the bodies at this address. */
  covers({ selectors, user }: Update, address: Address): boolean {
    if (!matchesAny(selectors, address) || !isOpenTo(user, address)) return false;
    // Everyone reads a public entry, but only the writer is to see the write.
    return address.scope !== PUBLIC || this.#cache.scope() === user.scope;
  }

  /** The body with the pending updates and any `others` applied. It is not itself changed. */
  apply(address: Address, body: unknown, others: readonly Update[] = []): unknown {
    return [...this.#pending.keys(), ...others]
      .filter((update) => this.covers(update, address))
      .sort((a, b) => a.order - b.order)
      .reduce((current, update) => this.#attempt(update, current, address), body);
  }

  #drop(update: Update): boolean {
    this.#pending.get(update)?.();
    return this.#pending.delete(update);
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
      if (this.covers(update, address)) activity.emit('set', address);
    }
  }
}
