import type { Removal } from '../log/decision';

/** For those that a storage has failed to carry out, since each use of it tries them all again. */
const LIMIT = 200;
/** For those that only wait their turn, as when an app deletes many keys in a loop. */
const QUEUE_LIMIT = 5000;

/**
 * The removals that this page has yet to carry out. They apply to reads until they are, and to
 * reads begun before that.
 */
export class Tombstones {
  readonly standing = new Set<Removal>();
  readonly #reads = new Set<Removal[]>();

  add(removal: Removal, isQueued = false): void {
    if (this.standing.size >= (isQueued ? QUEUE_LIMIT : LIMIT)) removal = this.#collapse(removal);
    this.standing.add(removal);
    for (const read of this.#reads) read.push(removal);
  }

  /** The removals that a read must respect. The list grows until it is passed to `endRead`. */
  beginRead(): Removal[] {
    const read = [...this.standing];
    this.#reads.add(read);
    return read;
  }

  endRead(read: Removal[]): void {
    this.#reads.delete(read);
  }

  /** One tombstone for everything: too much is deleted, which costs misses and nothing else. */
  #collapse(last: Removal): Removal {
    const causes = [...this.standing, last].map(({ cause }) => cause);
    this.standing.clear();
    const cause = (['explicit', 'automatic'] as const).find((cause) => causes.includes(cause));
    return { selectors: [{}], cause: cause ?? 'upkeep' };
  }
}
