import { HttpErrorResponse, type HttpRequest, HttpResponse } from '@angular/common/http';
import type { Injector } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { catchError, defer, EMPTY, filter, map, type Observable, of, take } from 'rxjs';

const STILL_WORKING = 202;
const GONE = [404, 410];

/**
 * Sends a read again, through the interceptors behind the cache, and gives the server's body. That
 * is `undefined` if the server says that the URL is gone. One with no answer gives nothing.
 */
export function repeat({ request, next }: core.Read, injector: Injector): Observable<unknown> {
  return defer(() => next(core.pastBrowserCache(withNoCacheHeader(request), injector))).pipe(
    filter((event) => event instanceof HttpResponse),
    take(1),
    filter(({ status }) => status !== STILL_WORKING),
    map(({ body }) => body),
    catchError((error: unknown) =>
      error instanceof HttpErrorResponse && GONE.includes(error.status) ? of(undefined) : EMPTY,
    ),
  );
}

/** XHR has no cache mode, but obeys this header. Another origin might refuse it in a preflight. */
function withNoCacheHeader(request: HttpRequest<unknown>): HttpRequest<unknown> {
  const isSameOrigin =
    typeof document === 'object' &&
    new URL(request.url, document.baseURI).origin === location.origin;
  return isSameOrigin ? request.clone({ setHeaders: { 'Cache-Control': 'no-cache' } }) : request;
}
