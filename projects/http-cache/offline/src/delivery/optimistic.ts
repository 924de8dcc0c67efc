import { inject, Injectable } from '@angular/core';
import {
  ɵcore as core,
  ɵisClear as isClear,
  ɵuserOf as userOf,
  type ɵUpdate as Update,
  ɵupdatesOf as updatesOf,
} from 'ngx-http-cache';
import { invalidOptimistic } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { Queue } from '../queue/queue';
import { restoreRequest } from '../record/stored-request';
import { toOutboxWrite, type Write } from '../record/write';

type Expected = Omit<Update, 'order'>;

/** Lays the updates that the option `optimistic` gives over reads, while their writes are pending. */
@Injectable()
export class Optimistic {
  readonly #context = inject(OutboxContext);
  readonly #queue = inject(Queue);
  readonly #hook = inject(SETTINGS).optimistic;
  readonly #updates = this.#hook && updatesOf(this.#context.cache);
  /** By id, the pending writes of `#scope`, each with its update if it has one. */
  readonly #shown = new Map<string, Update | undefined>();
  #scope?: string | null;

  constructor() {
    if (!this.#hook) return;
    this.#queue.synced.subscribe(() => this.#show(this.#currentScope()));
    // Without a scope, `clear()` drops all updates. These writes are still pending.
    this.#context.cache.invalidations.subscribe(({ selectors }) => {
      if (this.#scope !== null || !isClear(selectors)) return;
      this.#shown.clear();
      this.#show(this.#currentScope());
    });
  }

  /** Shows the writes of whoever is signed in, if that is someone else than before. */
  followScope(): void {
    const scope = this.#hook && this.#currentScope();
    if (scope !== this.#scope) this.#show(scope);
  }

  covers(address: core.Address): boolean {
    return [...this.#shown.values()].some(
      (update) => update && this.#updates?.covers(update, address),
    );
  }

  targetOf(write: Write): readonly core.Selector[] | undefined {
    const { id } = write;
    return (this.#shown.has(id) ? this.#shown.get(id) : this.#expect(write))?.selectors;
  }

  end(id: string, stage: 'confirmed' | 'withdrawn'): void {
    const update = this.#shown.get(id);
    // A write that another tab has delivered is still pending for a moment, and must not begin anew.
    if (update && stage === 'confirmed') this.#shown.set(id, undefined);
    else if (stage === 'withdrawn') this.#shown.delete(id);
    const { cache } = this.#context;
    if (update) cache.zone.run(() => this.#updates?.end(update, stage));
  }

  #show(scope: string | null | undefined): void {
    this.#scope = scope;
    const writes = scope === undefined ? [] : [...this.#queue.of(scope)];
    const pending = writes.filter(({ progress }) => !progress.failed);
    // Updates apply in the order in which they begin, so those behind a retried write begin anew.
    const firstNew = pending.findIndex(({ id }) => !this.#shown.has(id));
    const added = firstNew < 0 ? [] : pending.splice(firstNew);
    const kept = new Set(pending.map(({ id }) => id));
    for (const id of [...this.#shown.keys()]) if (!kept.has(id)) this.end(id, 'withdrawn');

    const { cache } = this.#context;
    for (const write of added) {
      const expected = this.#expect(write);
      this.#shown.set(write.id, expected && cache.zone.run(() => this.#updates?.begin(expected)));
    }
  }

  #expect(write: Write): Expected | undefined {
    const hook = this.#hook;
    if (!hook || this.#context.isDestroyed) return undefined;
    return this.#context.ask(() => {
      const given = hook(toOutboxWrite(write));
      if (!given) return undefined;
      const { target, update } = given;
      if (typeof update !== 'function') throw invalidOptimistic();
      const { vary } = this.#context.cache.settings;
      const user = userOf(restoreRequest(write.request, null), write.scope, vary);
      return { selectors: core.toSelectors(target), user, change: update };
    });
  }

  #currentScope(): string | null | undefined {
    try {
      return this.#context.cache.scope();
    } catch {
      return undefined; // The sender asks too, and reports the error.
    }
  }
}
