import type { NgZone } from '@angular/core';
import { ɵstartTimer as startTimer } from 'ngx-http-cache/storage';

/** Runs a job in idle time, outside the Angular zone, with at most one run waiting. */
export class IdleJob {
  #cancel: (() => void) | undefined;

  constructor(
    private readonly zone: NgZone,
    private readonly job: () => void,
  ) {}

  schedule(delay: number): void {
    if (this.#cancel) return;
    const run = (): void => {
      this.#cancel = undefined;
      this.job();
    };
    const whenIdle = (): void => {
      if (typeof requestIdleCallback !== 'function') return run();
      const request = requestIdleCallback(run, { timeout: 10_000 });
      this.#cancel = () => cancelIdleCallback(request);
    };
    this.#cancel = startTimer(this.zone, delay, whenIdle);
  }

  /** For good: nothing can be scheduled afterwards. */
  stop(): void {
    this.#cancel?.();
    this.#cancel = () => undefined;
  }
}
