import type { ResourceStatus } from '@angular/core';

/** What a resource knows about its current request. `{}` is idle. */
export interface ViewState<T> {
  /** Boxed, because `null` and `undefined` are values too. */
  readonly shown?: { readonly value: T };
  /** The value is the previous request's. */
  readonly isPrevious?: boolean;
  readonly isFresh?: boolean;
  /** The read under way; only `reload()` starts a `'reload'`. */
  readonly task?: 'load' | 'reload';
  /** How the last read failed, with or without a value to show. */
  readonly failure?: { readonly error: unknown };
}

export function statusOf({ shown, isPrevious, task, failure }: ViewState<unknown>): ResourceStatus {
  if (task === 'reload') return 'reloading';
  if (shown && !isPrevious) return 'resolved';
  if (task) return 'loading';
  return failure ? 'error' : 'idle';
}
