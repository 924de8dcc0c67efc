import { matchesAny, type Selector } from '../model/target';
import type { Address } from '../model/address';

const LENGTH = 50;

/**
 * Orders entries and deletions across tabs, whose messages can cross. Its clock is the wall clock,
 * moved on where needed so that what follows a deletion is dated after it, even in one millisecond.
 */
export class RemovalLog {
  readonly #removals: { selectors: readonly Selector[]; time: number }[] = [];
  #earliest = 0;

  /** Notes a deletion, by default one that happens now, and gives its time. */
  add(selectors: readonly Selector[], time = this.after(Date.now())): number {
    if (this.#removals.push({ selectors, time }) > LENGTH) this.#removals.shift();
    this.#earliest = Math.max(this.#earliest, time + 1);
    return time;
  }

  /** The time, or the first one after every deletion that this page knows of. */
  after(time: number): number {
    return Math.max(time, this.#earliest);
  }

  /** Whether an entry was requested before a deletion that its writer had not heard of. */
  outdates(address: Address, requestedAt: number): boolean {
    return this.#removals.some(
      ({ selectors, time }) => requestedAt <= time && matchesAny(selectors, address),
    );
  }
}
