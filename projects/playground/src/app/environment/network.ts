import { HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject, untracked } from '@angular/core';
import { toObservable } from '@angular/core/rxjs-interop';
import { filter, finalize, skip, throwError } from 'rxjs';
import { ApiServer } from './api-server';
import { Settings } from './settings';

/**
 * Stands between the cache and the wire. It plays the offline switch, and turns the browser's own
 * cache off, so that whatever the server does not see was saved by the library alone.
 */
export const networkInterceptor: HttpInterceptorFn = (request, next) => {
  if (untracked(inject(Settings).offline)) {
    return throwError(() => new HttpErrorResponse({ status: 0, url: request.urlWithParams }));
  }
  const server = inject(ApiServer);
  return next(request.clone({ cache: 'no-store' })).pipe(finalize(() => server.refresh()));
};

/** Makes the end of the offline switch look like a real reconnect, which the library acts on. */
export function announceReconnects(): void {
  toObservable(inject(Settings).offline)
    .pipe(
      skip(1),
      filter((offline) => !offline),
    )
    .subscribe(() => dispatchEvent(new Event('online')));
}
