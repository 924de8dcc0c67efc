import type { NgZone } from '@angular/core';
import {
  ɵlimitSilence as limitSilence,
  ɵrequestLock as requestLock,
  ɵstartTimer as startTimer,
} from 'ngx-http-cache/storage';
import { type Observable, ReplaySubject, Subscription } from 'rxjs';

/** How long a tab waits for the lock, and how long it holds it. */
const TIME_LIMIT = 5000;
/** A holder that is halted, as in a dialog, is taken over before a waiter gives up. */
const PATIENCE = 3000;

/** A request for a Web Lock. It lapses by itself, since the other tabs stop waiting anyway. */
export class FlightLock {
  /** Emits when the lock is granted, cannot be had, or has been waited for long enough. */
  readonly turn = new ReplaySubject<void>(1);
  readonly #held = new Subscription(() => this.turn.next());
  readonly #zone: NgZone;

  constructor(zone: NgZone, name: readonly unknown[]) {
    this.#zone = zone;
    const lock = requestLock(zone, `ngx-http-cache:${hash(JSON.stringify(name))}`, PATIENCE);
    this.#held.add(lock.release);
    const stopWaiting = limitSilence(zone, TIME_LIMIT, () => this.release());
    this.#held.add(stopWaiting);
    void lock.outcome.then((outcome) => {
      if (outcome !== 'granted') return this.release();
      stopWaiting();
      this.#releaseIn(TIME_LIMIT);
      this.turn.next();
    });
  }

  release(): void {
    this.#held.unsubscribe();
  }

  releaseAfter(trigger: Observable<unknown>, delay: number): void {
    this.#held.add(trigger.subscribe(() => (delay ? this.#releaseIn(delay) : this.release())));
  }

  #releaseIn(delay: number): void {
    this.#held.add(startTimer(this.#zone, delay, () => this.release()));
  }
}

/** Any script can list the locks, so they name no URL or token. A collision only costs a wait. */
function hash(text: string): number {
  let sum = 0;
  for (let index = 0; index < text.length; index++)
    sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return sum;
}
