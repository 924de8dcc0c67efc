import { ɵcore as core } from 'ngx-http-cache';

const MAX_LENGTH = 200;

interface Outdating {
  readonly selectors: readonly core.Selector[];
  readonly scope: string | null | undefined;
  /** The method and URL of the write behind it, if there was one. */
  readonly write: string | undefined;
  readonly isRemote: boolean;
}

/** Remembers why entries were outdated, which the entries themselves do not. */
export class OutdatingLog {
  readonly #newestFirst: Outdating[] = [];

  /** `scope` is the user who is signed in as it happens. */
  record({ kept, selectors, write, reason }: core.Invalidation, scope: Outdating['scope']): void {
    if (!kept) return;
    const length = this.#newestFirst.unshift({
      selectors,
      scope,
      write: write && `${write.method} ${write.url}`,
      isRemote: reason === 'remote',
    });
    if (length > MAX_LENGTH) this.#newestFirst.pop();
  }

  /** What last outdated an entry, as words that follow "outdated". */
  causeOf(address: core.Address, scope: Outdating['scope']): string {
    const found = this.#newestFirst.find(({ selectors }) => core.matchesAny(selectors, address));
    if (!found) return 'earlier';
    if (found.isRemote) return 'by another tab';
    if (!found.write) return 'by revalidate()';
    return found.scope === scope ? `by ${found.write}` : "by another user's write";
  }
}
