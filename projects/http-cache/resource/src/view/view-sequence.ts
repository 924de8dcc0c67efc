import {
  computed,
  DestroyRef,
  effect,
  type Injector,
  PendingTasks,
  runInInjectionContext,
  type Signal,
  signal,
  untracked,
} from '@angular/core';
import { ɵCACHE as CACHE } from 'ngx-http-cache';
import { type Observable, Subscription } from 'rxjs';
import type { Load } from './load';
import { PageEvents } from './page-events';
import { stateAfter } from './request-context';
import { View, type ViewContext } from './view';
import type { ViewOptions } from './view-options';
import type { ViewState } from './view-state';

/**
 * The views of one resource: a new one for each load and each scope.
 *
 * A view starts when its state is first read, or else in an effect. So no reader ever sees the
 * value of an earlier request or user, nor a `'loading'` that a memory hit would have spared it.
 */
export class ViewSequence<T> {
  readonly state: Signal<ViewState<T>>;
  readonly #context: ViewContext<T>;
  readonly #restarts = signal(0);
  readonly #subscriptions = new Subscription();
  #view: View<T> | undefined;

  /** @param wanted Gives `undefined` while there is nothing to load. */
  constructor(
    wanted: () => Load<T> | undefined,
    readonly options: ViewOptions<T> & { injector: Injector },
  ) {
    const { injector } = options;
    const cache = injector.get(CACHE);
    const page = new PageEvents(injector);
    const pendingTasks = injector.get(PendingTasks);
    this.#context = { cache, page, pendingTasks, options, replaceView: () => this.#restart() };

    // The cache calls `scope` untracked. Here the signals that it reads do count.
    const scope = computed(() => {
      this.#restarts();
      return runInInjectionContext(cache.injector, () => cache.settings.scope?.());
    });
    const viewState = computed(() => this.#nextView(wanted, scope));
    this.state = computed(() => viewState()());

    const starter = effect(() => void viewState(), { injector, manualCleanup: true });
    this.#subscriptions.add(() => starter.destroy());
    this.#subscriptions.add(injector.get(DestroyRef).onDestroy(() => this.destroy()));
    this.#refreshOn(page.focuses(), options.refreshOnFocus);
    this.#refreshOn(page.reconnections(), options.refreshOnReconnect);
    // The user may have signed out in another tab, with no signal of this one changing.
    this.#subscriptions.add(
      page.restorations().subscribe(() => this.withView((view) => view.replay())),
    );
  }

  /** Acts on the view of the current load and user. Gives `false` if there is none. */
  withView(act: (view: View<T>) => void): boolean {
    return untracked(() => {
      this.#view?.checkScope();
      this.state();
      const view = this.#view;
      if (view) act(view);
      return !!view;
    });
  }

  destroy(): void {
    this.#subscriptions.unsubscribe();
    this.#view?.destroy();
    this.#view = undefined;
    this.#restart();
  }

  #nextView(wanted: () => Load<T> | undefined, scope: Signal<unknown>): () => ViewState<T> {
    this.#restarts();
    const previous = this.#view;
    this.#view = undefined;
    untracked(() => previous?.destroy());
    try {
      const load = this.#subscriptions.closed ? undefined : wanted();
      if (!load) return () => ({});
      if (!load.isPublic) scope();
      this.#view = untracked(() => new View(this.#context, load, previous));
      return this.#view.display.state;
    } catch (error) {
      return () => stateAfter(error);
    }
  }

  #refreshOn(events: Observable<unknown>, when: boolean | 'stale' | undefined): void {
    if (!when) return;
    const refresh = (view: View<T>): void => {
      if (when !== 'stale' || view.display.timeFresh() <= 0) view.refresh('refresh');
    };
    this.#subscriptions.add(events.subscribe(() => this.withView(refresh)));
  }

  #restart(): void {
    untracked(() => this.#restarts.update((count) => count + 1));
  }
}
