import { DOCUMENT } from '@angular/common';
import { type Injector, NgZone } from '@angular/core';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { EMPTY, filter, fromEvent, merge, Observable, timer } from 'rxjs';

/** A longer delay overflows, and the timer fires at once. */
const MAX_DELAY = 2_147_483_647;

/**
 * The events and timers of the page. They run outside the Angular zone, so that waiting for one
 * never keeps the app unstable. On a server there are none.
 */
export class PageEvents {
  readonly #document: Document | undefined;
  readonly #zone: NgZone;

  constructor(injector: Injector) {
    this.#document = isBrowser(injector) ? injector.get(DOCUMENT) : undefined;
    this.#zone = injector.get(NgZone);
  }

  get isVisible(): boolean {
    return this.#document?.visibilityState !== 'hidden';
  }

  /** The user comes back from another tab or window. */
  focuses(): Observable<unknown> {
    return this.#watch((window) =>
      merge(fromEvent(window, 'focus'), fromEvent(window.document, 'visibilitychange')),
    ).pipe(filter(() => this.isVisible));
  }

  reconnections(): Observable<unknown> {
    return this.#watch((window) => fromEvent(window, 'online'));
  }

  /** The page comes back from the back/forward cache, where it heard nothing. */
  restorations(): Observable<unknown> {
    return this.#watch((window) =>
      fromEvent<PageTransitionEvent>(window, 'pageshow').pipe(filter(({ persisted }) => persisted)),
    );
  }

  /** Emits after each `delay`, or after 24 days where that is sooner; for `Infinity`, never. */
  every(delay: number): Observable<unknown> {
    const period = Math.min(delay, MAX_DELAY);
    return delay === Infinity ? EMPTY : this.#watch(() => timer(period, period));
  }

  #watch(source: (window: Window) => Observable<unknown>): Observable<unknown> {
    const window = this.#document?.defaultView;
    if (!window) return EMPTY;
    return new Observable((subscriber) =>
      this.#zone.runOutsideAngular(() => source(window).subscribe(subscriber)),
    );
  }
}
