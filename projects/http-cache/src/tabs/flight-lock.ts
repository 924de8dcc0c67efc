import type { NgZone } from '@angular/core';
import { type Observable, ReplaySubject, Subscription } from 'rxjs';

const PATIENCE = 5000;

/** A request for a Web Lock. It lapses by itself, since the other tabs stop waiting anyway. */
export class FlightLock {
  /** Emits when the lock is granted, cannot be had, or has been waited for long enough. */
  readonly turn = new ReplaySubject<void>(1);
  readonly #held = new Subscription(() => this.turn.next());
  readonly #zone: NgZone;

  constructor(zone: NgZone, name: readonly unknown[]) {
    this.#zone = zone;
    const request = new AbortController();
    this.#held.add(() => request.abort());
    const stopWaiting = this.#releaseIn(PATIENCE);
    const hold = (): Promise<void> => {
      stopWaiting();
      this.#releaseIn(PATIENCE);
      const released = new Promise<void>((resolve) => this.#held.add(() => resolve()));
      this.turn.next();
      return released;
    };
    const lockName = `ngx-http-cache:${hash(JSON.stringify(name))}`;
    navigator.locks.request(lockName, { signal: request.signal }, hold).catch(() => this.release());
  }

  release(): void {
    this.#held.unsubscribe();
  }

  releaseAfter(trigger: Observable<unknown>, delay: number): void {
    this.#held.add(trigger.subscribe(() => (delay ? this.#releaseIn(delay) : this.release())));
  }

  /** Gives a function that calls it off. */
  #releaseIn(delay: number): () => void {
    const timer = this.#zone.runOutsideAngular(() => setTimeout(() => this.release(), delay));
    const cancel = (): void => clearTimeout(timer);
    this.#held.add(cancel);
    return cancel;
  }
}

/** Any script can list the locks, so they name no URL or token. A collision only costs a wait. */
function hash(text: string): number {
  let sum = 0;
  for (let index = 0; index < text.length; index++)
    sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return sum;
}
