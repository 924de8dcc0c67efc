import { DestroyRef, inject, Injectable, runInInjectionContext, untracked } from '@angular/core';
import { ɵCACHE as CACHE, type ɵcore as core } from 'ngx-http-cache';
import { ɵlimitSilence as limitSilence, ɵstartTimer as startTimer } from 'ngx-http-cache/storage';
import { AsyncSubject, firstValueFrom, Observable, race } from 'rxjs';

/** How long a storage of the cache may hold up the outbox. */
const CACHE_LIMIT = 1000;

/** The app around the outbox: its cache, its zone and its lifetime. */
@Injectable()
export class OutboxContext {
  readonly cache: core.CacheState = inject(CACHE);
  /** Names the database, the channel and the locks. */
  readonly name = `${this.cache.settings.namespace}:outbox`;
  /** Emits when the injector is destroyed, and to later subscribers too. */
  readonly destroyed = new AsyncSubject<void>();
  isDestroyed = false;

  constructor() {
    inject(DestroyRef).onDestroy(() => {
      this.isDestroyed = true;
      this.destroyed.next();
      this.destroyed.complete();
    });
  }

  /** False where there is no telling, since nothing may go to the wrong user. */
  isCurrent(scope: string | null): boolean {
    try {
      return !this.isDestroyed && this.cache.scope() === scope;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  /** Calls a hook of the app in an injection context. If it throws, that is reported. */
  ask<T>(hook: () => T): T | undefined {
    try {
      return untracked(() => runInInjectionContext(this.cache.injector, hook));
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }

  /** Runs work that must neither trigger change detection nor keep the app unstable. */
  inBackground<T>(work: () => T): T {
    return this.cache.zone.runOutsideAngular(work);
  }

  /** Sets a background timer, and gives the function that cancels it. */
  after(delay: number, action: () => void): () => void {
    return startTimer(this.cache.zone, delay, action);
  }

  /** Like `after`, but counts only time in which the page could have heard an answer. */
  afterSilence(limit: number, giveUp: () => void): () => void {
    return limitSilence(this.cache.zone, limit, giveUp);
  }

  /** Emits once, when `afterSilence` would give up. */
  silence(limit: number): Observable<void> {
    return new Observable((subscriber) =>
      this.afterSilence(limit, () => {
        subscriber.next();
        subscriber.complete();
      }),
    );
  }

  /** Emits once, when the work ends in any way, or has been silent for the limit. */
  endOf(work: PromiseLike<unknown>, limit: number): Observable<void> {
    const ignore = (): void => undefined;
    return race(work.then(ignore, ignore), this.silence(limit));
  }

  /** Like `endOf`, for a wait that is never cancelled. */
  waitFor(work: PromiseLike<unknown>, limit: number): Promise<void> {
    return firstValueFrom(this.endOf(work, limit));
  }

  /** Resolves once the invalidations so far are durable, or the cache has had its time for that. */
  async invalidations(): Promise<void> {
    const last = this.cache.whenDurable();
    if (last) await this.waitFor(last, CACHE_LIMIT);
  }

  /** Tells `CacheManager.events` of a fault that no caller hears of. */
  readonly report = (error: unknown): void => {
    this.cache.activity.report(error, { storage: 'outbox' });
  };
}
