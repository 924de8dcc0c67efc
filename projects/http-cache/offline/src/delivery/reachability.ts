import {
  type HttpEvent,
  HttpEventType,
  type HttpHeaders,
  type HttpRequest,
  HttpResponseBase,
} from '@angular/common/http';
import { Injectable } from '@angular/core';
import { ɵparseHttpDate as parseHttpDate } from 'ngx-http-cache';
import { defer, type Observable, tap } from 'rxjs';
import { originOf } from '../common/url';

/** How far from our clock the `Date` of an answer that was just made may be. */
const DATE_TOLERANCE = 2000;

/** A write whose last attempt was not answered. */
interface Watch {
  readonly id: string;
  readonly origin: string | undefined;
  readonly since: number;
  isAnswered: boolean;
}

/** Tells a write that can never get through from a device that is offline, by the app's other requests. */
@Injectable()
export class Reachability {
  #watch?: Watch;

  /** Notes an unanswered attempt, and tells whether its origin has answered since the one before. */
  noteSilence(id: string, url: string): boolean {
    const last = this.#watch;
    this.#watch = { id, origin: originOf(url), since: Date.now(), isAnswered: false };
    return last?.id === id && last.isAnswered;
  }

  stopWatching(): void {
    this.#watch = undefined;
  }

  /** The events of a request that is no attempt. They are left as they are while no write is stuck. */
  observe<T extends HttpEvent<unknown>>(
    request: HttpRequest<unknown>,
    events: Observable<T>,
  ): Observable<T> {
    if (!this.#watch || this.#watch.origin !== originOf(request.url)) return events;
    return defer(() => {
      // Only a backend says `Sent`. An answer that came with a server-rendered page does not.
      let sentAt: number | undefined;
      const note = (event: unknown): void => {
        const watch = this.#watch;
        if ((event as Partial<T> | undefined)?.type === HttpEventType.Sent) sentAt = Date.now();
        if (!watch || sentAt === undefined || !(event instanceof HttpResponseBase)) return;
        watch.isAnswered ||= isFromServer(
          request,
          event,
          Math.max(watch.since, sentAt - DATE_TOLERANCE),
        );
      };
      return events.pipe(tap<T>({ next: note, error: note }));
    });
  }
}

/** False wherever the browser's cache or a service worker may have answered. */
function isFromServer(
  request: HttpRequest<unknown>,
  { status, headers }: HttpResponseBase,
  since: number,
): boolean {
  if (status === 0 || status === 504) return false;
  const date = parseHttpDate(headers.get('Date') ?? '') ?? -Infinity;
  if (date > since && date < Date.now() + DATE_TOLERANCE) return true;
  return !navigator.serviceWorker?.controller && !mayBeCached(request, status, headers);
}

/** Goes by the headers that every origin shows, and by the cache modes of the Fetch standard. */
function mayBeCached(
  { method, cache }: HttpRequest<unknown>,
  status: number,
  headers: HttpHeaders,
): boolean {
  if (method !== 'GET' && method !== 'HEAD') return false;
  if (cache === 'force-cache' || cache === 'only-if-cached') return true;
  const directives = `${headers.getAll('Cache-Control')}`.toLowerCase();
  if (/no-store|no-cache(?!=)/.test(directives)) return false;
  if (directives.includes('stale-while-revalidate')) return true;
  const maxAge = /max-age="?(\d+)/.exec(directives);
  if (maxAge) return Number(maxAge[1]) > 0;
  // Browsers guess a lifetime from `Last-Modified`, and keep a 300 or a 410 for good.
  return headers.has('Expires') || headers.has('Last-Modified') || status === 300 || status === 410;
}
