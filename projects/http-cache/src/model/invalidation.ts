import type { HttpRequest } from '@angular/common/http';
import type { Address } from './address';
import type { Entry } from './entry';
import type { Selector } from './target';

/** A decision that some entries, and the flights for them, can no longer be trusted. */
export interface Invalidation {
  readonly selectors: readonly Selector[];
  /**
   * - `explicit`: the app called `delete`, `revalidate` or `clear`.
   * - `automatic`: a write, a reply or a new entry made them wrong.
   * - `remote`: another tab decided it, and has seen to the storages.
   */
  readonly reason: 'explicit' | 'automatic' | 'remote';
  /** The entries are outdated, not deleted. */
  readonly kept?: boolean;
  /** The write behind it, if that was made in this tab. */
  readonly write?: HttpRequest<unknown>;
  /**
   * Given after a write of unknown outcome: how long a server may still apply that. Replies until
   * then are stored as outdated, and at the end the invalidation is made once more, with 0.
   */
  readonly uncertainFor?: number;
  /** A read was told that its answer is gone or forbidden. Its callers get that error next. */
  readonly failedRead?: true;
  /** Takes their place. It is there before anyone hears, so that those who ask again find it. */
  readonly replacement?: Entry;
  /** Given where memory held none of them, so that the replacement can take a record's identity. */
  readonly readdress?: (variant: Address) => Address;
}
