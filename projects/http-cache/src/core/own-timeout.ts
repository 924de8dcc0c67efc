import { HttpErrorResponse, type HttpEvent, type HttpRequest } from '@angular/common/http';
import type { NgZone } from '@angular/core';
import { ɵstartTimer as startTimer } from 'ngx-http-cache/storage';
import { Observable } from 'rxjs';
import type { HttpEvents } from '../model/options';

/** A flight is shared, so the `timeout` of the caller who starts it must not end it. */
export function withoutTimeout(request: HttpRequest<unknown>): HttpRequest<unknown> {
  // `clone` cannot unset it.
  return request.timeout ? Object.assign(request.clone(), { timeout: undefined }) : request;
}

/** Fails for this caller alone after its `timeout`, with the error that a backend would give. */
export function withOwnTimeout(
  events: HttpEvents,
  { timeout, urlWithParams: url }: HttpRequest<unknown>,
  zone: NgZone,
): HttpEvents {
  if (!timeout) return events;
  return new Observable<HttpEvent<unknown>>((subscriber) => {
    const fail = (): void => {
      const error = new DOMException('Request timed out', 'TimeoutError');
      subscriber.error(new HttpErrorResponse({ error, url }));
    };
    subscriber.add(startTimer(zone, timeout, fail));
    return events.subscribe(subscriber);
  });
}
