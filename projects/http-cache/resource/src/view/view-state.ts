import type { HttpHeaders } from '@angular/common/http';

/** The statuses of Angular's `Resource`, as strings in every version. A view is never `'local'`. */
export type ViewStatus = 'idle' | 'error' | 'loading' | 'reloading' | 'resolved' | 'local';

export interface ResponseHead {
  readonly headers: HttpHeaders;
  readonly status: number;
}

/** What a resource knows about its current request. `{}` is idle. */
export interface ViewState<T> {
  /** Boxed, because `null` and `undefined` are values too. */
  readonly shown?: { readonly value: T };
  /** Of the response behind the value. */
  readonly head?: ResponseHead;
  /** The value is the previous request's. */
  readonly isPrevious?: boolean;
  readonly isFresh?: boolean;
  /** The work under way. Only `reload()` starts a `'reload'`, and only `loadMore()` a `'more'`. */
  readonly task?: 'load' | 'reload' | 'more';
  /** The next value is to have one more page. */
  readonly wantsMore?: boolean;
  /** How the last read failed, with or without a value to show. */
  readonly failure?: { readonly error: unknown; readonly head?: ResponseHead };
}

export function statusOf({ shown, isPrevious, task, failure }: ViewState<unknown>): ViewStatus {
  if (task === 'reload') return 'reloading';
  if (shown && !isPrevious) return 'resolved';
  if (task) return 'loading';
  return failure ? 'error' : 'idle';
}

/** Also of an error class of the app's own, if it has kept the status; else 0. */
export function statusOfError(error: unknown): number {
  return (error as { status?: number } | null | undefined)?.status ?? 0;
}
