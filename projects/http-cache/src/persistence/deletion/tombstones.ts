import { matchesAny, type Selector } from '../../model/target';
import type { Address } from '../../model/address';

/** A deletion that a storage has yet to carry out. */
export interface Tombstone {
  readonly selectors: readonly Selector[];
  /**
   * - `explicit`: a user's `delete` or `clear`.
   * - `automatic`: an invalidation.
   * - `upkeep`: no promise to keep across a reload, such as the echo of another tab's deletion.
   */
  readonly cause: 'explicit' | 'automatic' | 'upkeep';
  /** Spares what was requested later, which another tab may have written meanwhile. */
  readonly until?: number;
  /** Told of each record that goes. */
  readonly onRemoved?: (entry: Dated) => void;
}

export interface Dated {
  readonly address: Address;
  readonly requestedAt: number;
}

/** For those that a storage has failed to carry out, since each use of it tries them all again. */
const LIMIT = 200;
/** For those that only wait their turn, as when an app deletes many keys in a loop. */
const QUEUE_LIMIT = 5000;

export function covers({ selectors, until = Infinity }: Tombstone, entry: Dated): boolean {
  return entry.requestedAt <= until && matchesAny(selectors, entry.address);
}

export function coversAll({ selectors, until }: Tombstone): boolean {
  return until === undefined && selectors.some((selector) => !Object.keys(selector).length);
}

/** Hides deleted records from reads until they are really gone, and from reads begun before that. */
export class Tombstones {
  readonly standing = new Set<Tombstone>();
  readonly #reads = new Set<Tombstone[]>();

  add(tombstone: Tombstone, isQueued = false): void {
    if (this.standing.size >= (isQueued ? QUEUE_LIMIT : LIMIT))
      tombstone = this.#collapse(tombstone);
    this.standing.add(tombstone);
    this.hideFromReads(tombstone);
  }

  /** For a record that is being replaced, so that only the reads under way are outdated. */
  hideFromReads(tombstone: Tombstone): void {
    for (const read of this.#reads) read.push(tombstone);
  }

  /** The tombstones that a read must respect. The list grows until it is passed to `endRead`. */
  beginRead(): Tombstone[] {
    const read = [...this.standing];
    this.#reads.add(read);
    return read;
  }

  endRead(read: Tombstone[]): void {
    this.#reads.delete(read);
  }

  /** One tombstone for everything: too much is deleted, which costs misses and nothing else. */
  #collapse(last: Tombstone): Tombstone {
    const causes = [...this.standing, last].map(({ cause }) => cause);
    this.standing.clear();
    const cause = (['explicit', 'automatic'] as const).find((cause) => causes.includes(cause));
    return { selectors: [{}], cause: cause ?? 'upkeep' };
  }
}
