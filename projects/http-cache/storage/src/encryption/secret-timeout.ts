import { inject, NgZone } from '@angular/core';
import type { MaybePromise } from '../platform/maybe-promise';
import { limitSilence } from '../platform/timer';

/**
 * Waits a limited time for the promises of one source, and spares later callers that wait while
 * the source is known to be stuck. Create it in an injection context.
 */
export class SecretTimeout {
  readonly #zone = inject(NgZone);
  readonly #answers = new WeakMap<PromiseLike<unknown>, unknown>();
  readonly #expiries = new Set<() => void>();
  readonly #limit: number;
  #stuck = false;
  /** How often it got stuck since its last prompt answer. Twice means that it is always slow. */
  #timesStuck = 0;
  #promptAnswers = 0;

  constructor(limit = 1000) {
    this.#limit = limit;
  }

  /** The promise's outcome, or `null` while it is overdue. Synchronous once it has a value. */
  wait<T>(promise: PromiseLike<T>): MaybePromise<T | null> {
    if (!this.#answers.has(promise)) {
      const answer = this.#watch(promise);
      answer.catch(() => undefined); // Whoever is given the answer gets its error too.
      this.#answers.set(promise, this.#stuck ? null : answer);
    }
    return this.#answers.get(promise) as MaybePromise<T | null>;
  }

  /** Ends every wait, and with it every timer. */
  close(): void {
    for (const expire of this.#expiries) expire();
  }

  #watch<T>(promise: PromiseLike<T>): Promise<T | null> {
    const promptAnswers = this.#promptAnswers;
    return new Promise((resolve, reject) => {
      /** True the first time only. */
      const stopWaiting = (): boolean => {
        stopTimer();
        return this.#expiries.delete(expire);
      };
      const expire = (): void => {
        stopWaiting();
        this.#answers.set(promise, null);
        // One forgotten promise says nothing about a source that has answered since.
        if (promptAnswers === this.#promptAnswers) this.#noteOverdue();
        resolve(null);
      };
      const stopTimer = limitSilence(this.#zone, this.#limit, expire);
      this.#expiries.add(expire);

      const settled = Promise.resolve(promise);
      settled.then(
        (value) => {
          this.#answers.set(promise, value);
          this.#noteAnswer(stopWaiting());
          resolve(value);
        },
        (error: unknown) => {
          this.#answers.set(promise, settled);
          this.#noteAnswer(stopWaiting());
          reject(error);
        },
      );
    });
  }

  #noteOverdue(): void {
    if (!this.#stuck) this.#timesStuck++;
    this.#stuck = true;
  }

  #noteAnswer(prompt: boolean): void {
    if (prompt) {
      this.#promptAnswers++;
      this.#timesStuck = 0;
    }
    if (this.#timesStuck < 2) this.#stuck = false;
  }
}
