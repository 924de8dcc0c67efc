import type { Change } from './server';

/** A write that an app has seen end. The server may not have applied it yet, or ever. */
export interface EndedWrite {
  change?: Change;
  /** The server applied it only after it had ended. */
  isLate?: boolean;
}

/** What a tab has been told, and so what its reads are owed. It outlasts a reload. */
export class Knowledge {
  readonly ended = new Set<EndedWrite>();
  /** The URLs that must answer offline. */
  held = new Set<string>();
  /** Those of them that are certain to be in a storage. */
  readonly stored = new Set<string>();

  /** The oldest version of a URL that a read may get from the cache, if it begins now. */
  oldestAllowed(url: string, { countsLate }: { countsLate: boolean }) {
    let oldest = 0;
    for (const { change, isLate } of this.ended) {
      if (change?.urls.includes(url) && (countsLate || !isLate))
        oldest = Math.max(oldest, change.version);
    }
    return oldest;
  }

  release(url: string) {
    this.held.delete(url);
    this.stored.delete(url);
  }
}
