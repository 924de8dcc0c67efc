import type { Bucket } from '../model/cache-bucket';
import type { Entry } from '../model/entry';
import { matches, type Selector } from '../model/target';

/**
 * A link in the ring of recency. A Map's own order would be simpler, but moving one key to its end
 * again and again takes time in proportion to the size of the Map.
 */
interface Link {
  entry?: Entry;
  older: Link;
  newer: Link;
}

/** The entries in memory: by id, by label (key, path or bucket) and in order of use. */
export class Memory {
  bytes = 0;
  readonly #links = new Map<string, Link>();
  /** Most labels have one entry, which is then held without a Set. */
  readonly #labelled = new Map<Bucket, Entry | Set<Entry>>();
  /** The one link without an entry, between the newest and the oldest. */
  readonly #anchor = {} as Link;

  constructor() {
    this.#anchor.older = this.#anchor.newer = this.#anchor;
  }

  get size(): number {
    return this.#links.size;
  }

  get leastRecentlyUsed(): Entry | undefined {
    return this.#anchor.newer.entry;
  }

  get(id: string): Entry | undefined {
    return this.#links.get(id)?.entry;
  }

  /** Like `get`, and makes the entry the most recently used. */
  use(id: string): Entry | undefined {
    const link = this.#links.get(id);
    if (link) {
      unlink(link);
      this.#append(link);
    }
    return link?.entry;
  }

  /** Scans only where the selector names no label. */
  select(selector: Selector): Entry[] {
    const label = selector.lookup ?? selector.path ?? selector.bucket;
    const candidates =
      label === undefined
        ? [...this.#links.values()].map((link) => link.entry!)
        : this.#under(label);
    return candidates.filter((entry) => matches(selector, entry.address));
  }

  /** Of two entries stored in the same millisecond, the one added later is the newer. */
  newestFirst(selectors: readonly Selector[]): Entry[] {
    const entries = selectors.flatMap((selector) => this.select(selector));
    return entries.reverse().sort((a, b) => b.requestedAt - a.requestedAt);
  }

  /** The id must be free. */
  add(entry: Entry): void {
    const link = { entry, older: this.#anchor, newer: this.#anchor };
    this.#links.set(entry.address.id, link);
    this.#append(link);
    this.bytes += entry.size;
    for (const label of labelsOf(entry)) {
      const others = this.#labelled.get(label);
      if (others instanceof Set) others.add(entry);
      else if (others) this.#labelled.set(label, new Set([others, entry]));
      // For a plain GET the key is the id, so it needs no second index until it has company.
      else if (label !== entry.address.id) this.#labelled.set(label, entry);
    }
  }

  remove(id: string): Entry | undefined {
    const link = this.#links.get(id);
    if (!link) return undefined;
    const entry = link.entry!;
    this.#links.delete(id);
    unlink(link);
    this.bytes -= entry.size;
    for (const label of labelsOf(entry)) {
      const entries = this.#labelled.get(label);
      const isLast =
        entries instanceof Set ? entries.delete(entry) && !entries.size : entries === entry;
      if (isLast) this.#labelled.delete(label);
    }
    return entry;
  }

  /** In the order in which they were added. */
  #under(label: Bucket): Entry[] {
    const found = this.#labelled.get(label);
    const entries = found instanceof Set ? [...found] : found ? [found] : [];
    const unlabelled = this.get(label as string);
    return unlabelled && !entries.includes(unlabelled) ? [unlabelled, ...entries] : entries;
  }

  #append(link: Link): void {
    link.older = this.#anchor.older;
    link.newer = this.#anchor;
    link.older.newer = this.#anchor.older = link;
  }
}

/** What anyone but `CacheState` may do with memory. */
export type ReadonlyMemory = Readonly<
  Pick<Memory, 'size' | 'bytes' | 'get' | 'select' | 'newestFirst'>
>;

function unlink({ older, newer }: Link): void {
  older.newer = newer;
  newer.older = older;
}

function labelsOf({ address }: Entry): Bucket[] {
  return [address.lookup, address.path, ...address.buckets];
}
