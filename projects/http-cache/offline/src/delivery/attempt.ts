import {
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
  HttpXsrfTokenExtractor,
} from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import { Observable, tap } from 'rxjs';
import type { OutboxContext } from '../common/outbox-context';
import { originOf } from '../common/url';
import { sizeOf } from '../record/body';
import { idempotencyKeyOf } from '../record/idempotency-key';
import { boundaryOf } from '../record/multipart';
import { isRepeat, type Write } from '../record/write';
import { type Answer, type Reply, timedOut } from './answer';
import { TRACE, type Trace } from './backend-interceptor';
import type { Judge } from './judge';

/** How long an attempt may show no progress. */
export const PROGRESS_LIMIT = 60_000;
/** Browsers often show no progress of an upload, so it is given the time that it takes on 2G. */
const SLOW_BYTES_PER_SECOND = 4000;
/** The Fetch standard fails a `keepalive` request that brings those under way above this. */
export const KEEPALIVE_QUOTA = 65_536;

/** One attempt at a write, from the cache's place in the chain onwards. */
export class Attempt {
  readonly #context: OutboxContext;
  readonly #judge: Judge;
  readonly #trace: Trace;
  #isSent = false;

  /**
   * @param write With the progress that it had before.
   * @param request As `beforeReplay` has left it.
   */
  constructor(
    context: OutboxContext,
    judge: Judge,
    readonly write: Write,
    readonly request: HttpRequest<unknown>,
  ) {
    this.#context = context;
    this.#judge = judge;
    const boundary = boundaryOf(write.id, idempotencyKeyOf(request));
    this.#trace = { boundary, url: request.urlWithParams };
  }

  get sentTo(): string | undefined {
    return this.#isSent ? this.request.urlWithParams : undefined;
  }

  /** The URL that went to the backend, which an interceptor behind the cache may have changed. */
  get finalUrl(): string {
    return this.#trace.url;
  }

  /** Sends the request on. Too long a time without progress ends it as a network error. */
  send(request: HttpRequest<unknown>, next: HttpHandlerFn): Observable<HttpEvent<unknown>> {
    return new Observable((subscriber) => {
      const size = sizeOf(request);
      const uploadTime = 1000 * Math.floor(size / SLOW_BYTES_PER_SECOND);
      // The backend keeps a `timeout` of the request's own.
      const limit = request.timeout ? Infinity : PROGRESS_LIMIT + uploadTime;
      let stopTimer: (() => void) | undefined;
      const restartTimer = (): void => {
        stopTimer?.();
        stopTimer = this.#context.afterSilence(limit, () =>
          subscriber.error(timedOut(request.urlWithParams)),
        );
      };
      restartTimer();
      subscriber.add(() => stopTimer?.());

      this.#isSent = true;
      this.#trace.failure = this.#trace.unparsed = undefined;
      return this.#unswallowed(next(this.#prepare(request, size)))
        .pipe(tap(restartTimer))
        .subscribe(subscriber);
    });
  }

  judge(reply: Reply): Answer {
    return this.#judge.judge(this.write, this.request, reply, this.#trace);
  }

  /** An interceptor that ends an error in silence must not make a refusal look like being offline. */
  #unswallowed(events: Observable<HttpEvent<unknown>>): Observable<HttpEvent<unknown>> {
    let hasResponse = false;
    return events.pipe(
      tap({
        next: (event) => (hasResponse ||= event instanceof HttpResponse),
        complete: () => {
          if (!hasResponse && this.#trace.failure) throw this.#trace.failure;
        },
      }),
    );
  }

  #prepare(request: HttpRequest<unknown>, size: number): HttpRequest<unknown> {
    const { request: stored, progress } = this.write;
    let { headers } = request;
    for (const name of stored.absent ?? []) {
      if (!this.request.headers.has(name)) headers = headers.delete(name);
    }
    // Angular gives no token to a replay whose URL an interceptor has made absolute.
    if (stored.xsrfHeader && originOf(request.url) === originOf(stored.url)) {
      const token = xsrfTokenOf(this.#context);
      if (token) headers = headers.set(stored.xsrfHeader, token);
    }
    return request.clone({
      headers,
      context: core.withMarks(request.context, { isQueued: true }).set(TRACE, this.#trace),
      // A stored write does not need it, and the quota may be why the last attempt failed.
      keepalive: request.keepalive && size <= KEEPALIVE_QUOTA && !isRepeat(progress),
    });
  }
}

export function xsrfTokenOf({ cache }: OutboxContext): string | null {
  return cache.injector.get(HttpXsrfTokenExtractor, null)?.getToken() ?? null;
}
