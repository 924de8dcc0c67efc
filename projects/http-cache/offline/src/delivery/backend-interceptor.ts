import {
  FetchBackend,
  HttpBackend,
  HttpContextToken,
  HttpErrorResponse,
  type HttpEvent,
  HttpHandler,
  type HttpHandlerFn,
  type HttpInterceptorFn,
  type HttpRequest,
  HttpResponse,
  HttpXhrBackend,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import { EnvironmentInjector, inject, type Provider, runInInjectionContext } from '@angular/core';
import { catchError, map, type Observable, tap } from 'rxjs';
import { toMultipart } from '../record/multipart';
import { Reachability } from './reachability';

/** What an attempt and the end of the interceptor chain tell each other. */
export interface Trace {
  readonly boundary: string;
  /** The URL that went to the backend. */
  url: string;
  /** The body of a 2xx that is not the JSON that was asked for. */
  unparsed?: string;
  /** The backend's error, which an interceptor on its way back may replace or swallow. */
  failure?: unknown;
}

export const TRACE = /* @__PURE__ */ new HttpContextToken<Trace | undefined>(() => undefined);

/** What some servers put before JSON, and Angular's backends take off. */
const XSSI_PREFIX = /^\)\]\}',?\n/;

/**
 * Adds an interceptor behind all of the app's own. It sees each request as the backend does, and
 * what it changes in an attempt is hidden from the app's interceptors.
 */
export function provideBackendInterceptor(): Provider {
  return { provide: ROOT_INTERCEPTORS, useFactory: createInterceptor, multi: true };
}

function createInterceptor(): HttpInterceptorFn {
  const reachability = inject(Reachability);
  const backend = inject(HttpBackend, { optional: true });
  return behindInherited(backend, (request, next) => {
    const trace = request.context.has(TRACE) && request.context.get(TRACE);
    if (!trace) return reachability.observe(request, next(request));

    trace.url = request.urlWithParams;
    const isFetch = backend instanceof FetchBackend;
    // A native or a testing backend may need the form itself.
    if (request.body instanceof FormData && (isFetch || backend instanceof HttpXhrBackend)) {
      request = request.clone({ body: toMultipart(request.body, trace.boundary) });
    }
    const events =
      isFetch && request.responseType === 'json' ? fetchJson(request, next, trace) : next(request);
    return events.pipe(
      tap({
        subscribe: () => (trace.failure = trace.unparsed = undefined),
        error: (error: unknown) => (trace.failure = error),
      }),
    );
  });
}

/** In the injector of a route, ours hides the root interceptors of the app, so it runs them too. */
function behindInherited(backend: unknown, last: HttpInterceptorFn): HttpInterceptorFn {
  const injector = inject(EnvironmentInjector);
  const above = { skipSelf: true, optional: true };
  const inherited = inject(ROOT_INTERCEPTORS, above);
  // Under `withRequestsMadeViaParent`, the parent's client runs them.
  if (!inherited || backend === inject(HttpHandler, above)) return last;
  return inherited.reduceRight<HttpInterceptorFn>(
    (inner, outer) => (request, next) =>
      runInInjectionContext(injector, () => outer(request, (passed) => inner(passed, next))),
    last,
  );
}

/** Gives what the fetch backend gives for JSON, and keeps the text that it drops on a parse error. */
function fetchJson(
  request: HttpRequest<unknown>,
  next: HttpHandlerFn,
  trace: Trace,
): Observable<HttpEvent<unknown>> {
  return next(request.clone({ responseType: 'text' })).pipe(
    catchError((failure: unknown) => {
      if (!(failure instanceof HttpErrorResponse) || typeof failure.error !== 'string')
        throw failure;
      let body: unknown = failure.error;
      try {
        body = parse(failure.error);
      } catch {
        // The body of an error may be any text.
      }
      throw toError(failure, body);
    }),
    map((event) => {
      if (!(event instanceof HttpResponse) || typeof event.body !== 'string') return event;
      try {
        return event.clone({ body: parse(event.body) });
      } catch (error) {
        trace.unparsed = event.body;
        throw toError(event, error);
      }
    }),
  );
}

function parse(text: string): unknown {
  const json = text.replace(XSSI_PREFIX, '');
  return json === '' ? null : JSON.parse(json);
}

function toError(
  reply: HttpResponse<unknown> | HttpErrorResponse,
  error: unknown,
): HttpErrorResponse {
  return new HttpErrorResponse({ ...reply, url: reply.url ?? undefined, error });
}
