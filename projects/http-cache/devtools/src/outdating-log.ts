import { ɵcore as core } from 'ngx-http-cache';
import type { Scope } from './current-scope';

const MAX_LENGTH = 200;

interface Outdating {
  readonly selectors: readonly core.Selector[];
  readonly reason: core.Invalidation['reason'];
  readonly scope: Scope;
  /** The method and URL of the write behind it, if there was one. */
  readonly write: string | undefined;
}

/** Remembers why entries were outdated, which the entries themselves do not. */
export class OutdatingLog {
  readonly #newestFirst: Outdating[] = [];

  /** `scope` is the user who is signed in as it happens. */
  record({ kept, selectors, write, reason, uncertainFor }: core.Invalidation, scope: Scope): void {
    // The repeat after a write of unknown outcome is no new cause, and may find another user.
    if (!kept || uncertainFor === 0) return;
    const length = this.#newestFirst.unshift({
      selectors,
      reason,
      scope,
      write: write && `${write.method} ${write.url}`,
    });
    if (length > MAX_LENGTH) this.#newestFirst.pop();
  }

  /** What last outdated an entry, as words that follow "outdated". */
  causeOf(address: core.Address, scope: Scope): string {
    const found = this.#newestFirst.find(({ selectors }) => core.matchesAny(selectors, address));
    if (found?.write)
      return found.scope === scope ? `by ${found.write}` : "by another user's write";
    if (found?.reason === 'remote') return 'by another tab';
    return found?.reason === 'explicit' ? 'by revalidate()' : 'earlier';
  }
}
