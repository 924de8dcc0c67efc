import { HttpErrorResponse } from '@angular/common/http';
import { concat, throwError } from 'rxjs';
import type { CacheOptions, CachePolicy, HttpEvents } from '../config/options';
import type { Exchange } from './exchange';
import { networkOrEntry } from './fallback';

export const POLICIES: Record<CachePolicy, (exchange: Exchange) => HttpEvents> = {
  'cache-first': (exchange) => {
    if (exchange.isFresh) return exchange.serve();
    return exchange.options.staleIfError ? networkOrEntry(exchange) : exchange.network();
  },

  'stale-while-revalidate': (exchange) => {
    if (!exchange.entry) return exchange.network();
    const answer = exchange.serve();
    if (!exchange.isFresh) exchange.refresh();
    return answer;
  },

  'cache-and-network': (exchange) =>
    exchange.entry ? concat(exchange.serve(), exchange.refresh()) : exchange.network(),

  'network-first': (exchange) => networkOrEntry(exchange, exchange.options.networkTimeout),

  'network-only': (exchange) => exchange.network(true),

  'cache-only': (exchange) => {
    if (exchange.entry) return exchange.serve();
    exchange.cache.activity.emit('miss', exchange.address);
    const url = exchange.request.urlWithParams;
    return throwError(() => new HttpErrorResponse({ status: 504, statusText: 'Not Cached', url }));
  },
};

/** Whether an entry written with these options is worth keeping past its `ttl`. */
export function canServeStale({ policy = 'cache-first', staleIfError }: CacheOptions): boolean {
  return !!staleIfError || (policy !== 'cache-first' && policy !== 'network-only');
}
