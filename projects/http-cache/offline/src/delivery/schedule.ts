import { MAX_WAIT, type Progress } from '../record/write';

/**
 * Decides when a write may be tried. A backoff that the server caused, and a pause at a login page,
 * are stored with the write and bind every tab. A hold, for being offline or unauthorized, is this
 * tab's own.
 */
export class Schedule {
  /** Without an id, it holds whichever write is next. */
  #hold?: { readonly id?: string; readonly until: number };
  /** Lets each write skip a pause, or any wait, once. `tried` has had its turn. */
  #exemption?: { readonly skips: 'pause' | 'all'; tried?: string };
  /** Whether there was a reason to try again while the last attempt was under way. */
  #hasResumed = false;

  /** Whether only a reason to resume will end this tab's hold. */
  get isUnauthorized(): boolean {
    return this.#hold?.until === Infinity;
  }

  /** Milliseconds until the write is due; `Infinity` while the user must sign in. */
  delayOf(id: string, { retryAt, isPaused }: Progress): number {
    const skips = this.#exemption?.tried === id ? undefined : this.#exemption?.skips;
    if (skips === 'all' || (skips && isPaused)) return 0;
    const held = this.#hold && (this.#hold.id ?? id) === id ? this.#hold.until : 0;
    if (isPaused || held === Infinity) return Infinity;
    const delay = Math.max(held, retryAt) - Date.now();
    // A longer wait than any that we set means that the clock was set back.
    return delay > 0 && delay <= MAX_WAIT ? delay : 0;
  }

  begin(id: string): void {
    this.#hold = undefined;
    this.#hasResumed = false;
    if (this.#exemption) this.#exemption.tried = id;
  }

  /** Holds the write for the delay, or until `resume`. */
  hold(id: string, delay: number): void {
    if (!this.#hasResumed) this.#hold = { id, until: Date.now() + delay };
  }

  /** The write was superseded, and whatever has held it would meet the next one too. */
  passHoldOn(id: string): void {
    if (this.#hold?.id === id) this.#hold = { until: this.#hold.until };
  }

  resume(): void {
    this.#hold = undefined;
    this.#hasResumed = true;
  }

  /** Lasts until `endExemption`. */
  exempt(skips: 'pause' | 'all'): void {
    this.#exemption = { skips: this.#exemption?.skips === 'all' ? 'all' : skips };
  }

  endExemption(): void {
    this.#exemption = undefined;
  }
}
