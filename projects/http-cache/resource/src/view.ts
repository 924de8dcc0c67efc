import type { HttpClient, HttpRequest, HttpResponse } from '@angular/common/http';
import { type PendingTasks, signal, untracked } from '@angular/core';
import type { ɵcore as core, ɵUser as User } from 'ngx-http-cache';
import { catchError, EMPTY, type Observable, Subject, Subscription, switchAll, tap } from 'rxjs';
import { EntryReader } from './entry-reader';
import { noResponse, warnCacheNotReached } from './errors';
import { type EntryObserver, followEntry } from './follow-entry';
import type { Page } from './page';
import type { CachedResourceOptions } from './resource-options';
import type { ViewState } from './view-state';

/** After these the old value is no longer the user's to see, so it is not kept. */
const GONE_OR_FORBIDDEN = [401, 403, 404, 410];

/** Milliseconds within which a second `clear()` after a refusal is taken for the app's reaction. */
const REACTION_TIME = 2000;

/** What the views of one resource have in common. */
export interface ViewContext<T> {
  readonly http: HttpClient;
  readonly cache: core.CacheState;
  readonly page: Page;
  readonly pendingTasks: PendingTasks;
  readonly options: CachedResourceOptions<T>;
  /** Asks for a new view, because the scope has changed without a signal saying so. */
  replaceView(): void;
}

/** The life of one request in one scope: it loads the value, and keeps it in step with the cache. */
export class View<T> implements EntryObserver {
  readonly state = signal<ViewState<T>>({});
  readonly scope: string | null;
  readonly reader: EntryReader;
  readonly #subscriptions = new Subscription();
  readonly #loads = this.#latestOnly();
  readonly #expiry = this.#latestOnly();
  readonly #polling = this.#latestOnly();
  /** Reads that leave the network alone, and so may run beside a load. */
  #localReads = new Subscription();
  #user: User | undefined;
  #refusedClearAt = -Infinity;
  /** The work left for the end of this task, by when a burst of changes has become one. */
  #due: 'peek' | 'load' | undefined;

  constructor(
    private readonly context: ViewContext<T>,
    private readonly request: HttpRequest<unknown>,
    previous: View<T> | undefined,
  ) {
    const { http, cache, options } = context;
    this.scope = cache.scope();
    this.reader = new EntryReader(http, cache, request, (...arrival) => this.#arrive(...arrival));
    if (options.keepPreviousValue && previous?.scope === this.scope) {
      this.#user = previous.#user;
      this.#patch({ shown: previous.state().shown, isPrevious: true });
    }
    this.#load('load', this.reader.load());
    // After the load has begun, which may invalidate its own key through `clearCachePredicate`.
    this.#subscriptions.add(followEntry(cache, this));
  }

  get isLoading(): boolean {
    return !!untracked(this.state).task;
  }

  reload(): void {
    // What has just been stored is the value to keep if this fails.
    if (this.#due && this.reader.isBehind) this.#peek();
    this.#load('reload', this.reader.load('network-only'));
  }

  /** Asks the network in the background, through one flight for all views of the entry. */
  refresh(onlyIfStale = false): void {
    if (!this.checkScope() || untracked(this.state).task) return;
    if (!onlyIfStale || this.reader.timeFresh() <= 0)
      this.#load('load', this.reader.load('cache-and-network'));
  }

  destroy(): void {
    this.#subscriptions.unsubscribe();
    this.#localReads.unsubscribe();
  }

  checkScope(): boolean {
    if (this.#subscriptions.closed) return false;
    try {
      if (this.context.cache.scope() === this.scope) return true;
    } catch {
      // The next view asks again, and shows the error.
    }
    this.destroy();
    this.context.replaceView();
    return false;
  }

  onClear(): void {
    this.#localReads.unsubscribe();
    this.#localReads = new Subscription();
    const { failure } = untracked(this.state);
    this.#blank();
    if (this.#isReactionToRefusal()) this.#patch({ failure });
    else this.onInvalidation();
  }

  onInvalidation(): void {
    this.#loads.next(EMPTY);
    this.reader.expire();
    this.#patch({ task: 'load', isFresh: false });
    this.#schedule('load');
  }

  onNewerAnswer(): void {
    this.#schedule('peek');
  }

  onOptimisticChange(): void {
    this.#readLocally(this.reader.replay().pipe(tap((response) => this.#show(response))));
  }

  #load(task: 'load' | 'reload', read: Observable<HttpResponse<unknown>>): void {
    const { shown, failure } = untracked(this.state);
    this.#due = undefined;
    this.#patch({ task, failure: shown && failure });
    this.#loads.next(
      read.pipe(
        tap((response) => this.#accept(response)),
        tap({ complete: () => this.#finish(), error: (error) => this.#fail(error) }),
        catchError(() => EMPTY),
      ),
    );
  }

  /** Apps answer a 401 with a logout, and that with `clear()`. Loading again would never end. */
  #isReactionToRefusal(): boolean {
    if (!this.reader.isRefused) return false;
    const previous = this.#refusedClearAt;
    this.#refusedClearAt = Date.now();
    return Math.abs(this.#refusedClearAt - previous) < REACTION_TIME;
  }

  #peek(): void {
    this.#readLocally(this.reader.peek().pipe(tap((response) => this.#accept(response))));
  }

  #readLocally(read: Observable<unknown>): void {
    const { cache } = this.context;
    const key = this.reader.address?.key;
    this.#localReads.add(
      read.subscribe({ error: (error) => cache.activity.report(error, { key }) }),
    );
  }

  #schedule(work: 'peek' | 'load'): void {
    if (!this.#due) {
      const done = this.context.pendingTasks.add();
      void Promise.resolve()
        .then(() => this.#catchUp())
        .finally(done);
    }
    if (this.#due !== 'load') this.#due = work;
  }

  #catchUp(): void {
    const { reader } = this;
    const due = this.#due;
    this.#due = undefined;
    if (!due || !this.checkScope()) return;

    if (due === 'load') return this.#load('load', reader.renew());
    if (!reader.entry || reader.isBehind) this.#peek();
    this.#watchFreshness();
  }

  #arrive(user: User, hasMoved: boolean): void {
    if (!this.checkScope()) return;
    if (this.#user && this.#user.authorization !== user.authorization) this.#blank();
    this.#user = user;
    if (hasMoved && !untracked(this.state).task) this.onInvalidation();
  }

  #accept(response: HttpResponse<unknown>): void {
    if (!this.checkScope()) return;
    if (ngDevMode && !this.#user) warnCacheNotReached(this.request.url);
    this.#show(response);
    this.#patch({ failure: undefined });
    this.#watchFreshness();
    this.#restartPolling();
    // This reply was overtaken by a later request's.
    if (this.reader.isBehind) this.onNewerAnswer();
  }

  #show({ body }: HttpResponse<unknown>): void {
    const { parse, equal } = this.context.options;
    const value = parse ? parse(body) : (body as T);
    // Compared within one view, so that `equal` cannot keep the value of another user.
    const { shown } = untracked(this.state);
    this.#patch({
      shown: shown && equal?.(shown.value, value) ? shown : { value },
      isPrevious: false,
    });
  }

  #finish(): void {
    const { shown, isPrevious } = untracked(this.state);
    if (!shown || isPrevious) return this.#fail(noResponse());
    this.#patch({ task: undefined });
    this.#restartPolling();
  }

  #fail(error: unknown): void {
    if (!this.checkScope()) return;
    const status = (error as { status?: number } | null)?.status ?? 0;
    if (GONE_OR_FORBIDDEN.includes(status) || untracked(this.state).isPrevious) this.#blank();
    this.#patch({ task: undefined, failure: { error } });
    this.#restartPolling();
  }

  #blank(): void {
    this.reader.forget();
    this.#patch({ shown: undefined, isPrevious: false, isFresh: false, failure: undefined });
  }

  #watchFreshness(): void {
    const time = this.reader.timeFresh();
    this.#patch({ isFresh: time > 0 });
    const expiry = time > 0 ? this.context.page.every(time) : EMPTY;
    this.#expiry.next(expiry.pipe(tap(() => this.#watchFreshness())));
  }

  /** Counted from the last answer, so that the views of one entry poll together. */
  #restartPolling(): void {
    const { page, options } = this.context;
    const ticks = page.every(options.refreshInterval ?? Infinity);
    this.#polling.next(ticks.pipe(tap(() => page.isVisible && this.refresh())));
  }

  #patch(changes: ViewState<T>): void {
    untracked(() => this.state.update((state) => ({ ...state, ...changes })));
  }

  /** Runs the latest work that it is given, until the view is destroyed. */
  #latestOnly(): Subject<Observable<unknown>> {
    const work = new Subject<Observable<unknown>>();
    this.#subscriptions.add(work.pipe(switchAll()).subscribe());
    return work;
  }
}
