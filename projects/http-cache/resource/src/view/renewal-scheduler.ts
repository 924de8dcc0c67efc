import { untracked } from '@angular/core';
import { type ɵcore as core, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser, ɵstartTimer as startTimer } from 'ngx-http-cache/storage';

/** How long the successor of a run that was cut short may go on. It doubles with each further cut. */
const TIME_ALLOWED = 2000;
/** Invalidations with less time between them are a burst. */
const BURST_GAP = 250;
/** So many renewals of a burst start at once. */
const PROMPT_RENEWALS = 4;
/** The time that an outbox is given to deliver its next write. */
const DELIVERY_GAP = 1000;
/** A renewal waits for a pause, but for no more than this many times the length of that. */
const MAX_GAPS = 5;
/** Only after this many cuts, in this much time, may a run that reads pages span an invalidation. */
const PAGES_CUTS = 5;
const PAGES_TIME = 5000;

export interface Renewable {
  /** When the run that is under way began, if there is one. */
  busySince(): number | undefined;
  /** Whether it shows pages. An invalidation between two costs a check that they fit together. */
  showsPages(): boolean;
  cancel(): void;
  renew(): void;
}

/**
 * Decides when a view loads again after invalidations. The last one is always followed by a run,
 * but they neither keep every run from ending, nor each cost a request.
 */
export class RenewalScheduler {
  #due: { since: number; gap: number; mayBeFromOutbox?: boolean } | undefined;
  #lastAt = -Infinity;
  #burstLength = 0;
  #timeAllowed = 0;
  /** The runs that were cut short since one last ended. */
  #cuts: { count: number; since: number } | undefined;
  #stopTimer: (() => void) | undefined;

  constructor(
    private readonly cache: core.CacheState,
    private readonly view: Renewable,
  ) {}

  get isDue(): boolean {
    return !!this.#due;
  }

  /** Asks for a renewal that may wait for the end of a burst. Call `startIfReady` after this task. */
  request(mayBeFromOutbox: boolean): void {
    const now = performance.now();
    if (!this.#due) this.#burstLength = now - this.#lastAt < BURST_GAP ? this.#burstLength + 1 : 0;
    this.#lastAt = now;
    const gap = this.#burstLength < PROMPT_RENEWALS ? 0 : BURST_GAP;
    this.#due = { since: this.#due?.since ?? now, gap, mayBeFromOutbox };
    if (this.#timeToSpare() <= 0) this.#interrupt();
  }

  /** Asks for a renewal that waits for nothing. */
  demand(): void {
    this.#due = { since: -Infinity, gap: 0 };
    this.view.cancel();
  }

  startIfReady(): void {
    if (!this.#due) return;
    this.#stopTimer?.();
    const start = (): void => {
      this.#interrupt();
      this.view.renew();
    };
    const wait = Math.max(this.#timeToSpare(), this.#timeToPause());
    if (wait > 0 && isBrowser(this.cache.injector)) {
      // A run that has had to wait is not cut short at once.
      this.#timeAllowed ||= TIME_ALLOWED;
      this.#stopTimer = startTimer(this.cache.zone, wait, start);
    } else start();
  }

  /** A run has ended by itself. */
  onEnd(): void {
    this.#cuts = undefined;
    if (!this.#due) this.#timeAllowed = 0;
  }

  /** Nothing is due any more, since a run has started or the view has ended. */
  clear(): void {
    this.#due = undefined;
    this.#stopTimer?.();
  }

  #mustRestart(): boolean {
    const { count = 0, since = 0 } = this.#cuts ?? {};
    return this.view.showsPages() && (count < PAGES_CUTS || performance.now() - since < PAGES_TIME);
  }

  #timeToSpare(): number {
    if (this.#mustRestart()) return 0;
    return (this.view.busySince() ?? -Infinity) + this.#timeAllowed - performance.now();
  }

  #timeToPause(): number {
    const { since, gap: burstGap, mayBeFromOutbox } = this.#due!;
    const outbox = mayBeFromOutbox ? this.cache.injector.get(OUTBOX, null) : null;
    const gap = outbox && untracked(outbox.pending).length ? DELIVERY_GAP : burstGap;
    return Math.min(this.#lastAt + gap, since + gap * MAX_GAPS) - performance.now();
  }

  #interrupt(): void {
    if (this.view.busySince() === undefined) return;
    this.#timeAllowed = this.#mustRestart() ? TIME_ALLOWED : this.#timeAllowed * 2 || TIME_ALLOWED;
    (this.#cuts ??= { count: 0, since: performance.now() }).count++;
    this.view.cancel();
  }
}
