import type { Write } from '../record/write';
import { MAX_WAIT } from './backoff';

/**
 * Decides when a write may be tried. A backoff that the server caused is stored with the write
 * and binds every tab. A hold, for being offline or unauthorized, is this tab's own.
 */
export class Schedule {
  #hold?: { readonly id: string; readonly until: number };
  /** The write last tried since a flush, which has had its exemption. */
  #flush?: { tried?: string };
  /** Whether there was a reason to try again while the last attempt was under way. */
  #hasResumed = false;

  /** Whether only a reason to resume will start the next attempt. */
  get isPaused(): boolean {
    return this.#hold?.until === Infinity;
  }

  /** Milliseconds until the write is due. */
  delayOf({ id, progress }: Write): number {
    if (this.#flush && this.#flush.tried !== id) return 0;
    const until = this.#hold?.id === id ? this.#hold.until : progress.retryAt;
    if (until === Infinity) return Infinity;
    const delay = until - Date.now();
    // A longer wait than any that we set means that the clock was set back.
    return delay > 0 && delay <= MAX_WAIT ? delay : 0;
  }

  begin({ id }: Write): void {
    this.#hold = undefined;
    this.#hasResumed = false;
    if (this.#flush) this.#flush.tried = id;
  }

  /** Holds the write for the delay, or until `resume`. */
  hold({ id }: Write, delay: number): void {
    if (!this.#hasResumed) this.#hold = { id, until: Date.now() + delay };
  }

  resume(): void {
    this.#hold = undefined;
    this.#hasResumed = true;
  }

  /** Lets each write skip its backoff once, until `endFlush`. */
  flush(): void {
    this.#flush = {};
  }

  endFlush(): void {
    this.#flush = undefined;
  }
}
