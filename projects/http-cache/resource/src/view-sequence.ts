import { HttpClient, type HttpResourceRequest } from '@angular/common/http';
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
import { Page } from './page';
import type { CachedResourceOptions } from './resource-options';
import { toHttpRequest } from './resource-request';
import { View, type ViewContext } from './view';
import type { ViewState } from './view-state';

/**
 * The views of one resource: a new one for each request and each scope.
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

  constructor(
    request: () => string | HttpResourceRequest | undefined,
    options: CachedResourceOptions<T>,
    injector: Injector,
  ) {
    const cache = injector.get(CACHE);
    const page = new Page(injector);
    const http = injector.get(HttpClient);
    const pendingTasks = injector.get(PendingTasks);
    this.#context = {
      cache,
      page,
      http,
      pendingTasks,
      options,
      replaceView: () => this.#restart(),
    };

    const wanted = computed(request);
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
  }

  reload(): boolean {
    return untracked(() => {
      const view = this.#currentView();
      view?.reload();
      return !!view;
    });
  }

  destroy(): void {
    this.#subscriptions.unsubscribe();
    this.#view?.destroy();
    this.#view = undefined;
    this.#restart();
  }

  #nextView(
    wanted: Signal<string | HttpResourceRequest | undefined>,
    scope: Signal<unknown>,
  ): () => ViewState<T> {
    this.#restarts();
    const previous = this.#view;
    this.#view = undefined;
    untracked(() => previous?.destroy());
    try {
      const given = this.#subscriptions.closed ? undefined : wanted();
      if (given == null) return () => ({});
      scope();
      const request = untracked(() => toHttpRequest(given, this.#context.options));
      this.#view = untracked(() => new View(this.#context, request, previous));
      return this.#view.state;
    } catch (error) {
      return () => ({ failure: { error } });
    }
  }

  #currentView(): View<T> | undefined {
    this.#view?.checkScope();
    untracked(this.state);
    return this.#view;
  }

  #refreshOn(events: Observable<unknown>, when: boolean | 'stale' | undefined): void {
    if (!when) return;
    this.#subscriptions.add(events.subscribe(() => this.#currentView()?.refresh(when === 'stale')));
  }

  #restart(): void {
    untracked(() => this.#restarts.update((count) => count + 1));
  }
}
