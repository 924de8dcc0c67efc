import type { HttpRequest } from '@angular/common/http';
import { type PendingTasks, untracked } from '@angular/core';
import { type CacheOptions, ɵcore as core, ɵuserOf as userOf } from 'ngx-http-cache';
import { Subscription } from 'rxjs';
import type { Answer } from './answer';
import { Display } from './display';
import { followCache, type Follower } from './follow-cache';
import type { Load } from './load';
import { LoopGuard } from './loop-guard';
import type { PageEvents } from './page-events';
import { RenewalScheduler } from './renewal-scheduler';
import { IntervalTimer } from './interval-timer';
import type { ViewOptions } from './view-options';
import { Run, type RunOwner } from './run';
import { SlowRuns } from './slow-runs';
import type { Purpose } from './sources';
import { statusOfError, type ViewState } from './view-state';

/** After these the old value is no longer the user's to see, so it is not kept. */
const GONE_OR_FORBIDDEN = [401, 403, 404, 410];

/** What the views of one resource have in common. */
export interface ViewContext<T> {
  readonly cache: core.CacheState;
  readonly page: PageEvents;
  readonly pendingTasks: PendingTasks;
  readonly options: ViewOptions<T>;
  /** Asks for a new view, because the scope has changed without a signal saying so. */
  replaceView(): void;
}

/** The life of one load in one scope: it runs the load, and keeps the value in step with the cache. */
export class View<T> implements Follower, RunOwner<T> {
  readonly cache: core.CacheState;
  readonly scope: string | null | undefined;
  readonly isPaged: boolean | undefined;
  readonly display: Display<T>;
  readonly #subscriptions = new Subscription();
  readonly #guard = new LoopGuard();
  readonly #renewals: RenewalScheduler;
  readonly #slowRuns: SlowRuns;
  readonly #polling: IntervalTimer;
  /** The last run that could use the network, and the last that could not. */
  #main!: Run<T>;
  #local: Run<T> | undefined;
  /** The first `Authorization` that a run sends, and the position of its request. */
  #user: { authorization: string; position: number } | undefined;
  #isCatchUpScheduled = false;

  constructor(
    private readonly context: ViewContext<T>,
    private readonly load: Load<T>,
    previous: View<T> | undefined,
  ) {
    const { cache, page, options } = context;
    this.cache = cache;
    this.scope = load.isPublic ? undefined : cache.scope();
    this.isPaged = load.isPaged;
    this.display = new Display(page, options.equal);
    this.#slowRuns = new SlowRuns(cache);
    this.#polling = new IntervalTimer(page, () => page.isVisible && this.refresh('poll'));
    this.#renewals = new RenewalScheduler(cache, {
      busySince: () => (this.#main.isBusy ? this.#main.startedAt : undefined),
      showsPages: () => !!load.isPaged && !!this.display.run,
      cancel: () => this.#main.cancel(),
      renew: () => this.checkScope() && this.#startMain('renew'),
    });
    if (options.keepPreviousValue && previous && previous.scope === this.scope) {
      this.#user = previous.#user;
      this.display.patch({ shown: previous.display.current.shown, isPrevious: true });
    }
    this.#subscriptions.add(load.further?.watch());
    this.#restartPolling();
    this.#startMain('first');
    // After the run has begun, which may invalidate its own key through `clearCachePredicate`.
    this.#subscriptions.add(followCache(cache, this, load));
  }

  reload(): void {
    // What has just been stored is the value to keep if this fails.
    this.#peekIfBehind();
    this.#startMain('reload', 'reload');
  }

  /** Asks the network in the background, through one flight for all views of an entry. */
  refresh(purpose: 'poll' | 'refresh'): void {
    if (!this.checkScope()) return;
    if (this.#main.isBusy && !this.#slowRuns.shouldReplace(this.#main, purpose)) return;
    this.#startMain(purpose, this.display.current.task === 'reload' ? 'reload' : 'load');
  }

  loadMore(): void {
    this.display.patch({ wantsMore: true });
    // A run that has yet to give its pages goes on to the next one by itself.
    const isComing = this.#renewals.isDue || (this.#main.isBusy && !this.#main.hasValue);
    if (!isComing) this.#startMain('renew', 'more');
  }

  /** Passes the answers through the interceptors again, which shows whether the user is the same. */
  replay(): void {
    if (this.display.run) this.#startLocal('replay');
  }

  destroy(): void {
    this.#subscriptions.unsubscribe();
    this.#renewals.clear();
    this.#main.cancel();
    this.#local?.cancel();
    this.#slowRuns.release();
    this.#polling.restart(0);
    this.display.stop();
  }

  checkScope(): boolean {
    if (this.#subscriptions.closed) return false;
    try {
      if (this.scope === undefined || this.cache.scope() === this.scope) return true;
    } catch {
      // The next view asks again, and shows the error.
    }
    this.destroy();
    this.context.replaceView();
    return false;
  }

  answers(): Answer[] {
    const runs = [this.display.run, this.#main, this.#local?.isCancelled ? undefined : this.#local];
    return [...new Set(runs.flatMap((run) => [...(run?.answers.values() ?? [])]))];
  }

  earlier(id: string): Answer | undefined {
    return this.display.run?.answers.get(id);
  }

  onClear(): void {
    const { failure } = this.display.current;
    this.#local?.cancel();
    this.display.blank();
    if (!this.#guard.mayRenewAfterClear(this.#main)) return this.display.patch({ failure });
    this.#renewals.demand();
    this.#awaitRenewal();
  }

  onInvalidation(invalidation: core.Invalidation): void {
    this.display.watchFreshness();
    if (!this.#guard.mayRenew(invalidation, this.#main)) return;
    const { replacement, reason } = invalidation;
    if (replacement && this.#main.answers.size <= 1) this.#renewals.demand();
    else this.#renewals.request(!replacement && reason !== 'explicit');
    this.#awaitRenewal();
  }

  onNewerAnswer(): void {
    this.#scheduleCatchUp();
  }

  onOptimisticChange(answers: readonly Answer[]): void {
    const given = [...this.#main.answers.values()].filter(({ hasResponse }) => hasResponse);
    this.#main.needsReplay ||= given.some((answer) => answers.includes(answer));
    this.replay();
  }

  onArrival(
    run: Run<T>,
    request: HttpRequest<unknown>,
    options: CacheOptions | undefined,
    position: number,
  ): void {
    this.#guard.hasWritten ||= core.isWrite(request.method, options);
    const known = this.#user;
    // Later ones are not asked, since a load may send them to servers with other credentials.
    if (!this.checkScope() || options?.public || (known && position > known.position)) return;
    const { authorization } = userOf(request, this.scope ?? null);
    if (!authorization && position !== known?.position) return;
    const isChanged = known ? authorization !== known.authorization : run !== this.display.run;
    if (isChanged) this.display.blank();
    this.#user = authorization ? { authorization, position } : undefined;
  }

  onValue(run: Run<T>, value: T): void {
    if (!this.checkScope()) return;
    if (!run.isLocal) this.#local?.cancel();
    try {
      this.display.show(run, value);
    } catch (error) {
      run.cancel();
      return this.onFailure(run, error);
    }
    if (!run.isLocal) this.display.patch({ wantsMore: false });
    if (!run.isLocal || this.display.answers.every((answer) => !run.hasReused(answer))) {
      if (run.isLocal) this.#guard.noteEnd(run, false);
      this.display.patch({ failure: undefined });
      this.#restartPolling();
    }
    if (run.needsReplay) this.replay();
    else if (!run.isBusy) this.#peekIfBehind();
  }

  onSettled(run: Run<T>): void {
    if (!run.isLocal) {
      this.#slowRuns.release();
      this.#endMain(this.display.answers.some(({ isFallback }) => isFallback));
    }
    // A stream that goes on would give values from the older answers again.
    const { run: shown } = this.display;
    if (shown?.isLocal && !shown.isCancelled && !this.#main.isBusy) this.#main.cancel();
    this.#peekIfBehind();
  }

  onFailure(run: Run<T>, error: unknown): void {
    if (!this.checkScope()) return;
    if (run.purpose === 'replay')
      return this.cache.activity.report(error, { key: run.latest?.address?.key });
    const isFurtherPage = this.isPaged && run.answers.size > 1;
    const isGone = GONE_OR_FORBIDDEN.includes(statusOfError(error)) && !isFurtherPage;
    if (isGone || this.display.current.isPrevious) this.display.blank();
    this.display.patch({ failure: { error, head: run.head } });
    if (run.isLocal) return;
    this.display.patch({ wantsMore: false });
    this.#endMain(true);
  }

  onUnknownRequest(): void {
    const { failure, task } = this.display.current;
    if (failure || task || this.#guard.hasWritten) return;
    this.#renewals.request(false);
    this.#awaitRenewal();
  }

  #startMain(purpose: Purpose, task: ViewState<T>['task'] = 'load'): void {
    const { shown, failure } = this.display.current;
    this.#renewals.clear();
    this.#main?.cancel();
    this.display.patch({ task, failure: shown && failure });
    this.#start((this.#main = new Run(this, purpose)));
  }

  #startLocal(purpose: 'peek' | 'replay'): void {
    this.#local?.cancel();
    this.#start((this.#local = new Run(this, purpose)));
  }

  #start(run: Run<T>): void {
    untracked(() => run.start(() => this.load.values(run, this.display.state)));
  }

  #endMain(hasFailed: boolean): void {
    this.#guard.noteEnd(this.#main, hasFailed);
    this.#renewals.onEnd();
    this.#restartPolling();
    if (this.#renewals.isDue) this.#awaitRenewal();
    else this.display.patch({ task: undefined });
  }

  #awaitRenewal(): void {
    if (!this.#main.isBusy) this.display.patch({ task: 'load' });
    this.#scheduleCatchUp();
  }

  /** By the end of this task, a number of changes has become one. */
  #scheduleCatchUp(): void {
    if (this.#isCatchUpScheduled) return;
    this.#isCatchUpScheduled = true;
    const catchUp = (): void => {
      this.#isCatchUpScheduled = false;
      if (!this.checkScope()) return;
      const main = this.#main;
      this.#renewals.startIfReady();
      if (main === this.#main) this.#peekIfBehind();
    };
    void Promise.resolve().then(catchUp).finally(this.context.pendingTasks.add());
  }

  #peekIfBehind(): void {
    const { run, answers } = this.display;
    const shown = run ? answers : [...this.#main.answers.values()];
    // Of a run with several requests, the first new answer must not be shown beside old ones.
    if (this.#main.isBusy && Math.max(shown.length, this.#main.answers.size) > 1) return;
    if (shown.some(({ isBehind }) => isBehind)) this.#startLocal('peek');
  }

  /** Counted from the last answer, so that the views of one entry poll together. */
  #restartPolling(): void {
    const { refreshInterval: interval = 0 } = this.context.options;
    if (this.#subscriptions.closed) return;
    if (typeof interval === 'number') return this.#polling.restart(interval);
    const { shown, isPrevious } = this.display.current;
    try {
      this.#polling.restart(shown && !isPrevious ? untracked(() => interval(shown.value)) : 0);
    } catch (error) {
      this.cache.activity.report(error);
    }
  }
}
