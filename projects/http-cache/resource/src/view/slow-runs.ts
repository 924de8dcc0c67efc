import type { ɵcore as core } from 'ngx-http-cache';
import { catchError, EMPTY, merge, Subscription } from 'rxjs';
import type { Answer } from './answer';
import type { Run } from './run';
import { YOUNG_FLIGHT } from './sources';

/** The core joins no flight that has been silent for this long. */
const STALL_LIMIT = 30_000;

/** Decides when a refresh takes over from a run that is slow, and may never end. */
export class SlowRuns {
  #lateReplies = Subscription.EMPTY;

  constructor(private readonly cache: core.CacheState) {}

  /**
   * Whether a refresh replaces the run. The flights of the first such run are kept going, so that a server
   * that is only slow still gets its reply into the cache.
   */
  shouldReplace(run: Run, purpose: 'poll' | 'refresh'): boolean {
    const waited = performance.now() - run.startedAt;
    const pending = [...run.answers.values()].filter(({ isPending }) => isPending);
    if (purpose === 'refresh' ? waited < YOUNG_FLIGHT : !this.#isHung(pending, waited))
      return false;
    if (this.#lateReplies.closed) {
      const { current } = this.cache.flights;
      const flights = pending.map(
        ({ address }) => (address && current.get(address.id)?.events) ?? EMPTY,
      );
      this.#lateReplies = merge(...flights)
        .pipe(catchError(() => EMPTY))
        .subscribe();
    }
    return true;
  }

  /** No late reply is of use any more. */
  release(): void {
    this.#lateReplies.unsubscribe();
  }

  #isHung(pending: readonly Answer[], waited: number): boolean {
    if (!pending.length) return waited >= STALL_LIMIT;
    return pending.every(
      ({ address, options: { networkTimeout } }) =>
        waited >= (networkTimeout ?? STALL_LIMIT) &&
        !(address && this.cache.flights.joinable(address, networkTimeout)),
    );
  }
}
