import { type HttpErrorResponse, type HttpEvent, HttpResponse } from '@angular/common/http';
import { ɵstartTimer as startTimer } from 'ngx-http-cache/storage';
import { Observable } from 'rxjs';
import type { HttpEvents } from '../model/options';
import { statusOf } from '../model/write';
import type { CacheState } from './cache-state';
import type { Read } from './extension';

/** An error with a 2xx status has a body that does not parse, such as the page of a Wi-Fi portal. */
export function isOutage({ status }: HttpErrorResponse): boolean {
  return status < 300 || [500, 502, 503, 504].includes(status);
}

/** Whether the error of a read says that its entry must not come back, not even offline. */
export function isGone({ settings, activity }: CacheState, error: unknown, key: string): boolean {
  if (![401, 403, 404, 410].includes(statusOf(error))) return false;
  try {
    return !settings.shouldFallBack?.(error as HttpErrorResponse);
  } catch (hookError) {
    activity.report(hookError, { key });
    return true;
  }
}

/** The network's answer, or the entry if that fails or takes longer than `timeout`. */
export function networkOrEntry(
  { zone, settings, activity }: CacheState,
  read: Read,
  stillHasEntry: () => boolean,
  timeout = Infinity,
): HttpEvents {
  const shouldFallBack = settings.shouldFallBack ?? isOutage;

  return new Observable<HttpEvent<unknown>>((subscriber) => {
    const fallBack = (): void => void read.serve().subscribe(subscriber);
    const giveUp = (): void => {
      // An outdated entry stands in for a network that fails, not for one that is slow.
      if (!stillHasEntry() || read.entry!.outdated) return;
      // The flight goes on without this caller, so that a late reply is still stored.
      read.refresh();
      attempt.unsubscribe();
      fallBack();
    };
    const stopTimer = startTimer(zone, timeout, giveUp);

    const attempt = read.network().subscribe({
      next: (event) => {
        if (event instanceof HttpResponse) stopTimer();
        subscriber.next(event);
      },
      error: (error: HttpErrorResponse) => {
        try {
          if (stillHasEntry() && shouldFallBack(error)) return fallBack();
        } catch (hookError) {
          activity.report(hookError, { key: read.address.key });
        }
        subscriber.error(error);
      },
      complete: () => subscriber.complete(),
    });
    attempt.add(stopTimer);
    return attempt;
  });
}
