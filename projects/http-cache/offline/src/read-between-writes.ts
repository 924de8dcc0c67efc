import { type HttpEvent, type HttpRequest, HttpResponse } from '@angular/common/http';
import { ɵcore as core, ɵupdatesOf as updatesOf } from 'ngx-http-cache';
import { catchError, concatMap, defer, filter, from, type Observable, of, using } from 'rxjs';

type HttpEvents = Observable<HttpEvent<unknown>>;

/**
 * Sends a read so that its reply has exactly the queued writes that have been delivered. A reply
 * that crosses a write may have its change already, and would get the optimistic update on top.
 *
 * @param whileSending Gives a promise if the read is to wait for the queue to be sent.
 */
export function readBetweenWrites(
  cache: core.CacheState,
  address: core.Address,
  request: HttpRequest<unknown>,
  send: (request: HttpRequest<unknown>) => HttpEvents,
  whileSending: () => Promise<void> | undefined,
): HttpEvents {
  const updates = updatesOf(cache);
  /** A write to the address has succeeded since the request was made, or last sent. */
  let isOvertaken = false;
  const watchWrites = (): { unsubscribe(): void } =>
    updates.stages.subscribe(([update, stage]) => {
      isOvertaken ||= stage === 'confirmed' && updates.covers(update, address);
    });

  const afterSending = (proceed: () => HttpEvents): HttpEvents => {
    const sending = whileSending();
    return sending ? from(sending).pipe(concatMap(proceed)) : proceed();
  };
  const leave = (): HttpEvents => {
    if (!isOvertaken) return send(request);
    isOvertaken = false;
    updates.lateRequests.next(address);
    return send(core.pastBrowserCache(request, cache.injector));
  };
  // Only once, so that a stream of writes cannot keep a read from ending.
  const askAgain = (reply: HttpEvent<unknown>): HttpEvents =>
    leave().pipe(
      filter((event) => event instanceof HttpResponse),
      catchError(() => of(reply)),
    );
  const check = (event: HttpEvent<unknown>): HttpEvents =>
    event instanceof HttpResponse
      ? afterSending(() => (isOvertaken ? askAgain(event) : of(event)))
      : of(event);

  const events = defer(() => afterSending(leave)).pipe(concatMap(check));
  return using(watchWrites, () => events);
}
