import type { NgZone } from '@angular/core';
import { openChannel } from './tab-channel';
import { startTimer } from './timer';

const QUESTION = 'running?';
const ANSWER = 'running';
/** Several, since the answer to one may be queued behind the timer of a waiter that was busy. */
const QUESTIONS = 3;

/**
 * Tells a slow holder of a lock from a halted one. A tab that waits asks now and then, and breaks
 * the lock if nobody answers. The holder needs no timer for this, which a hidden tab would delay.
 */
export class LockWatch {
  readonly #zone: NgZone;
  readonly #name: string;
  readonly #interval: number;
  readonly #channel?: BroadcastChannel;
  #state: 'waiting' | 'holding' | 'ended' = 'waiting';
  #unanswered = 0;
  #stopTimer?: () => void;

  /** It starts as a waiter, and ends with the signal. */
  constructor(zone: NgZone, name: string, patience: number, signal: AbortSignal) {
    this.#zone = zone;
    this.#name = name;
    this.#interval = patience / (QUESTIONS + 1);
    const channel = (this.#channel = openChannel(`ngx-http-cache-lock:${name}`));
    if (!channel) return;

    zone.runOutsideAngular(() =>
      channel.addEventListener('message', ({ data }) => this.#hear(data)),
    );
    signal.addEventListener('abort', () => {
      this.#state = 'ended';
      this.#stopTimer?.();
      channel.close();
    });
    this.#wait();
  }

  hold(): void {
    this.#state = 'holding';
    this.#stopTimer?.();
    // The silence of the last holder must not count against this one.
    this.#channel?.postMessage(ANSWER);
  }

  #hear(message: unknown): void {
    if (message === ANSWER) this.#unanswered = 0;
    else if (this.#state === 'holding') this.#channel!.postMessage(ANSWER);
  }

  #wait(): void {
    if (this.#state !== 'waiting') return;
    this.#stopTimer = startTimer(this.#zone, this.#interval, () => {
      // Browsers slow a chain of timers down to one a minute in a hidden tab, so the next is set
      // from an answer of the lock manager.
      this.#askOrBreak().then(
        () => this.#wait(),
        () => this.#wait(),
      );
    });
  }

  #askOrBreak(): Promise<unknown> {
    if (this.#unanswered++ < QUESTIONS) {
      this.#channel!.postMessage(QUESTION);
      return navigator.locks.query();
    }
    this.#unanswered = 0;
    // Stolen and given back at once, it goes to the tab that has waited longest.
    return navigator.locks.request(this.#name, { steal: true }, () => undefined);
  }
}
