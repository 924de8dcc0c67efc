import { matchesAny, type Selector } from '../model/target';
import type { Address } from '../model/address';

const LIMIT = 100;

/**
 * Remembers what was invalidated, because the browser's own cache beneath this one may still hold
 * it. Past the limit it answers for everything, which costs a revalidation and never a wrong body.
 */
export class RecentInvalidations {
  #tests: ((address: Address) => boolean)[] = [];

  /** `ids` are the entries that went, since the next request may not name the same buckets. */
  add(selectors: readonly Selector[], ids: ReadonlySet<string>): void {
    const count = this.#tests.push(
      (address) => ids.has(address.id) || matchesAny(selectors, address),
    );
    if (count > LIMIT) this.#tests = [() => true];
  }

  cover(address: Address): boolean {
    return this.#tests.some((test) => test(address));
  }
}
