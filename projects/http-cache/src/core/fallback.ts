import { type HttpErrorResponse, type HttpEvent, HttpResponse } from '@angular/common/http';
import { Observable } from 'rxjs';
import type { HttpEvents } from '../model/options';
import type { RequestHandler } from './request-handler';

/** A longer delay overflows, and the timer fires at once. */
const MAX_DELAY = 0x7fff_ffff;

function isOutage({ status }: HttpErrorResponse): boolean {
  return [0, 500, 502, 503, 504].includes(status);
}

/** The network's answer, or the entry if that fails or takes longer than `timeout`. */
export function networkOrEntry(handler: RequestHandler, timeout = Infinity): HttpEvents {
  const { zone, settings } = handler.cache;
  const shouldFallBack = settings.shouldFallBack ?? isOutage;

  return new Observable<HttpEvent<unknown>>((subscriber) => {
    const fallBack = (): void => void handler.serve().subscribe(subscriber);
    const giveUp = (): void => {
      if (!handler.stillHasEntry()) return;
      // The flight goes on without this caller, so that a late reply is still stored.
      handler.refresh();
      attempt.unsubscribe();
      fallBack();
    };
    const timer =
      timeout < MAX_DELAY ? zone.runOutsideAngular(() => setTimeout(giveUp, timeout)) : undefined;

    const attempt = handler.network().subscribe({
      next: (event) => {
        if (event instanceof HttpResponse) clearTimeout(timer);
        subscriber.next(event);
      },
      error: (error: HttpErrorResponse) => {
        try {
          if (handler.stillHasEntry() && shouldFallBack(error)) return fallBack();
        } catch (hookError) {
          handler.report(hookError);
        }
        subscriber.error(error);
      },
      complete: () => subscriber.complete(),
    });
    attempt.add(() => clearTimeout(timer));
    return attempt;
  });
}
