import { HttpErrorResponse } from '@angular/common/http';
import { concat, throwError } from 'rxjs';
import type { CacheOptions, CachePolicy, HttpEvents } from '../model/options';
import type { RequestHandler } from './request-handler';
import { networkOrEntry } from './fallback';

export const POLICIES: Record<CachePolicy, (handler: RequestHandler) => HttpEvents> = {
  'cache-first': (handler) => {
    if (handler.isFresh) return handler.serve();
    return handler.options.staleIfError ? networkOrEntry(handler) : handler.network();
  },

  'stale-while-revalidate': (handler) => {
    if (!handler.entry) return handler.network();
    const answer = handler.serve();
    if (!handler.isFresh) handler.refresh();
    return answer;
  },

  'cache-and-network': (handler) =>
    handler.entry ? concat(handler.serve(), handler.refresh()) : handler.network(),

  'network-first': (handler) => networkOrEntry(handler, handler.options.networkTimeout),

  'network-only': (handler) => handler.network(true),

  'cache-only': (handler) => {
    if (handler.entry) return handler.serve();
    handler.cache.activity.emit('miss', handler.address);
    const url = handler.request.urlWithParams;
    return throwError(() => new HttpErrorResponse({ status: 504, statusText: 'Not Cached', url }));
  },
};

/** Whether an entry written with these options is worth keeping past its `ttl`. */
export function canServeStale({ policy = 'cache-first', staleIfError }: CacheOptions): boolean {
  return !!staleIfError || (policy !== 'cache-first' && policy !== 'network-only');
}
