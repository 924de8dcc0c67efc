import { type Signal, signal, untracked } from '@angular/core';
import type { Answer } from './answer';
import type { PageEvents } from './page-events';
import { IntervalTimer } from './interval-timer';
import type { ViewOptions } from './view-options';
import type { Run } from './run';
import { shareStructure } from './share-structure';
import type { ViewState } from './view-state';

/** What a view shows: its state, and the run whose answers are behind the value. */
export class Display<T> {
  readonly #state = signal<ViewState<T>>({});
  readonly state: Signal<ViewState<T>> = this.#state;
  run: Run<T> | undefined;
  readonly #expiry: IntervalTimer;

  constructor(
    page: PageEvents,
    private readonly equal: ViewOptions<T>['equal'],
  ) {
    this.#expiry = new IntervalTimer(page, () => this.watchFreshness());
  }

  get current(): ViewState<T> {
    return untracked(this.#state);
  }

  get answers(): Answer[] {
    return [...(this.run?.answers.values() ?? [])];
  }

  show(run: Run<T>, value: T): void {
    const { shown } = this.current;
    // Compared within one view, so that `equal` cannot keep the value of another user.
    const isEqual = shown && untracked(() => this.equal?.(shown.value, value));
    const next = isEqual ? shown : { value: shown ? shareStructure(shown.value, value) : value };
    this.run = run;
    this.patch({ shown: next, head: run.head, isPrevious: false });
    this.watchFreshness();
  }

  blank(): void {
    this.run = undefined;
    this.#expiry.restart(0);
    untracked(() => this.#state.update(({ task }) => ({ task })));
  }

  patch(changes: ViewState<T>): void {
    untracked(() => this.#state.update((state) => ({ ...state, ...changes })));
  }

  /** Milliseconds until the first of the cached answers is stale. */
  timeFresh(): number {
    const times = this.answers.filter(({ address }) => address).map((each) => each.timeFresh());
    return times.length ? Math.min(...times) : 0;
  }

  watchFreshness(): void {
    const time = this.timeFresh();
    this.patch({ isFresh: time > 0 });
    this.#expiry.restart(time);
  }

  stop(): void {
    this.#expiry.restart(0);
  }
}
