import type { ɵcore as core } from 'ngx-http-cache';
import { FROM_VIEW, type Run } from './run';

/** Milliseconds within which an invalidation after a failed read is taken for the app's reaction. */
const REACTION_TIME = 2000;
/** After so many failures in quick succession, a view suspects that it causes the writes. */
const MAX_FAILURES = 3;

/** Knows the invalidations that a view's own runs may have caused. To follow those has no end. */
export class LoopGuard {
  /** The view's load sends writes. */
  hasWritten = false;
  #hadReadError = false;
  #failures = 0;
  #failedAt = -Infinity;
  #refusedClearAt = -Infinity;

  /** @param hasFailed The view is left without a current value. */
  noteEnd(run: Run, hasFailed: boolean): void {
    this.#hadReadError = hasFailed || run.hasReadError;
    if (!hasFailed || !isRecent(this.#failedAt)) this.#failures = 0;
    if (!hasFailed) return;
    this.#failures++;
    this.#failedAt = Date.now();
  }

  mayRenew({ write, reason, uncertainFor, selectors }: core.Invalidation, load: Run): boolean {
    // Two views that write would set each other off, and another tab does not say who wrote.
    if (this.hasWritten && (reason === 'remote' || write?.context.has(FROM_VIEW))) return false;
    // Apps send their errors to a log. Offline, that write fails as the read did.
    const hasReadError = this.#hadReadError || (load.isBusy && load.hasReadError);
    if (uncertainFor !== undefined && hasReadError) return false;
    // Online it succeeds, and outdates everything unless a rule says otherwise.
    const isUnmatched = selectors.some(({ pinned, prefix }) => pinned === false || prefix === '');
    return !(write && isUnmatched && this.#failures >= MAX_FAILURES && isRecent(this.#failedAt));
  }

  /** Apps answer a 401 with a logout, and that with `clear()`. */
  mayRenewAfterClear(load: Run): boolean {
    if (!load.isRefused) return true;
    const previous = this.#refusedClearAt;
    this.#refusedClearAt = Date.now();
    return !isRecent(previous);
  }
}

function isRecent(time: number): boolean {
  return Math.abs(Date.now() - time) < REACTION_TIME;
}
