import type { Address } from '../model/address';
import { matchesAny, type Selector } from '../model/target';

const LENGTH = 50;

/**
 * Orders entries and deletions across tabs, whose messages can cross. Its clock is the wall clock,
 * moved on where needed so that what follows a deletion is dated after it, even in one millisecond.
 */
export class RemovalLog {
  readonly #removals: { selectors: readonly Selector[]; time: number }[] = [];
  /** The first time after every deletion that this page knows of. */
  earliest = 0;

  /** Notes a deletion, by default one that happens now, and gives its time. */
  add(selectors: readonly Selector[], time = Math.max(Date.now(), this.earliest)): number {
    if (this.#removals.push({ selectors, time }) > LENGTH) this.#removals.shift();
    this.earliest = Math.max(this.earliest, time + 1);
    return time;
  }

  /** Whether an entry was requested before a deletion that its writer had not heard of. */
  outdates(address: Address, requestedAt: number): boolean {
    return this.#removals.some(
      ({ selectors, time }) => requestedAt <= time && matchesAny(selectors, address),
    );
  }
}
