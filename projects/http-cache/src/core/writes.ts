import {
  HttpErrorResponse,
  type HttpEvent,
  type HttpRequest,
  HttpResponse,
  type HttpResponseBase,
} from '@angular/common/http';
import { tap } from 'rxjs';
import type { HttpEvents } from '../model/options';
import { warnOfNearMisses } from './near-miss';
import type { Selector } from '../model/target';
import { marksOf } from '../model/marks';
import { pathOf } from '../model/url';
import type { CacheState } from './cache-state';

/** Deletes what a request has outdated, before its caller hears of the success. */
export function invalidateOnSuccess(
  cache: CacheState,
  request: HttpRequest<unknown>,
  isWrite: boolean,
  events: HttpEvents,
): HttpEvents {
  const invalidate = (outcome: unknown): void => {
    // An error with a 2xx status is a write that succeeded with a body that does not parse.
    if (!(outcome instanceof HttpResponse || outcome instanceof HttpErrorResponse)) return;
    const selectors = [
      ...(isSuccess(outcome) ? (marksOf(request.context).invalidates ?? []) : []),
      ...(isWrite && isSuccess(outcome) ? outdatedBy(cache, request) : []),
      ...((isWrite && cache.hooks.invalidatedBy?.(request, outcome)) || []),
    ];
    if (ngDevMode) warnOfNearMisses(cache.memory, selectors);
    if (selectors.length) void cache.invalidate(selectors);
  };
  return events.pipe(tap<HttpEvent<unknown>>({ next: invalidate, error: invalidate }));
}

function isSuccess({ status }: HttpResponseBase): boolean {
  return status >= 200 && status < 300;
}

/** What `invalidateOnMutation` drops after a successful write. */
export function outdatedBy({ settings }: CacheState, request: { url: string }): Selector[] {
  const path = pathOf(request.url);
  switch (settings.invalidateOnMutation) {
    case 'none':
      return [];
    case 'all':
      // Not `{}`, which is `clear()`: that may be a logout, so views also drop what they show.
      return [{ prefix: '' }];
    case 'collection':
      return [{ path }, { path: path.replace(/\/[^/]*$/, '') }];
    default:
      return [{ path }];
  }
}
