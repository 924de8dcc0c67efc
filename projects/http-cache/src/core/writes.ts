import {
  HttpErrorResponse,
  type HttpEvent,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { tap } from 'rxjs';
import { marksOf } from '../model/marks';
import type { HttpEvents } from '../model/options';
import type { Selector } from '../model/target';
import { pathOf } from '../model/url';
import type { CacheState } from './cache-state';
import { warnOfNearMisses } from './near-miss';
import type { Settings } from './settings';

/** Deletes what a request has made wrong, before its caller hears of the success. */
export function invalidateOnSuccess(
  cache: CacheState,
  request: HttpRequest<unknown>,
  isWrite: boolean,
  events: HttpEvents,
): HttpEvents {
  const invalidate = (answer: unknown): void => {
    if (!(answer instanceof HttpResponse || answer instanceof HttpErrorResponse)) return;
    // An error with a 2xx status is a write that succeeded with a body that does not parse.
    const isSuccess = answer.status >= 200 && answer.status < 300;
    const selectors = [
      ...((isSuccess && marksOf(request.context).invalidates) || []),
      ...(isWrite && isSuccess ? mutatedBy(cache.settings, request.url) : []),
      ...(isWrite ? cache.steps.targetsOf(request, answer) : []),
    ];
    if (ngDevMode) warnOfNearMisses(cache.memory, selectors);
    if (selectors.length) void cache.invalidate({ selectors, reason: 'automatic' });
  };
  return events.pipe(tap<HttpEvent<unknown>>({ next: invalidate, error: invalidate }));
}

/** What `invalidateOnMutation` deletes after a successful write to this URL. */
export function mutatedBy({ invalidateOnMutation }: Settings, url: string): Selector[] {
  const path = pathOf(url);
  switch (invalidateOnMutation) {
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
