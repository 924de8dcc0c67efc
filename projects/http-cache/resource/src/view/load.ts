import type { Signal } from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';
import type { Observable, Subscription } from 'rxjs';
import type { Run } from './run';
import type { ViewState } from './view-state';

/**
 * How a view gets its value: one request, a list of pages, or an app's own stream. It is all that
 * the kinds of resource differ in. The view runs it again whenever the value may have changed.
 */
export interface Load<T> {
  /** The requests that the view is to follow go through `run.send`. */
  values(run: Run<T>, state: Signal<ViewState<T>>): Observable<T>;
  /** Its value is the same for everyone, so the view does not watch the scope. */
  readonly isPublic?: boolean;
  /** Its requests are the pages of one list, which are only right together. */
  readonly isPaged?: boolean;
  /** Entries to follow besides those of its requests. */
  readonly further?: FurtherEntries;
}

export interface FurtherEntries {
  /** Looks out for them, for as long as the view lives. */
  watch(): Subscription;
  addresses(): core.Address[];
}
