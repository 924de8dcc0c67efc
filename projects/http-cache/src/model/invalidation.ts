import type { Address } from './address';
import type { Entry } from './entry';
import type { Selector } from './target';

/** A decision that some entries, and the flights for them, must not answer any more. */
export interface Invalidation {
  readonly selectors: readonly Selector[];
  /**
   * - `explicit`: the app called `delete` or `clear`.
   * - `automatic`: a write, a reply or a new entry made them wrong.
   * - `remote`: another tab decided it, and has seen to the storages.
   */
  readonly reason: 'explicit' | 'automatic' | 'remote';
  /** Takes their place. It is there before anyone hears, so that those who ask again find it. */
  readonly replacement?: Entry;
  /** Given where memory held none of them, so that the replacement can take a record's identity. */
  readonly readdress?: (variant: Address) => Address;
}
