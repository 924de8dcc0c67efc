import {
  type HttpClient,
  HttpContext,
  HttpHeaders,
  HttpParams,
  HttpRequest,
  type HttpResourceRequest,
  HttpResponse,
} from '@angular/common/http';
import { type CacheOptions, ɵcore as core, withCache } from 'ngx-http-cache';
import { filter, type Observable, of, switchMap } from 'rxjs';
import { checkArgument, warnCacheNotReached } from './view/errors';
import type { Run } from './view/run';

type RequestInit = ConstructorParameters<typeof HttpRequest>[3];
type HeaderValues = Record<string, string | string[]>;

/** The options of `withCache`, and how a resource reads its bodies. */
export interface RequestOptions<T> extends Omit<CacheOptions, 'mode' | 'returnSource'> {
  /** Makes the value from a body. What it throws becomes the resource's error. */
  parse?(body: unknown): T;
  /** `'json'` by default. */
  responseType?: 'json' | 'text' | 'blob' | 'arraybuffer';
}

/** A wrong argument should throw where it was written. */
export function checkRequestArguments(request: unknown, options: CacheOptions): void {
  const expected = ngDevMode && "a function, such as () => '/api/todos'";
  checkArgument('request', request, typeof request === 'function', expected);
  withCache(options);
  const { mode } = options;
  if (ngDevMode) {
    checkArgument('mode', mode, mode !== 'stateManagement', "'cache', since a view needs a value");
  }
}

/** The request of a resource, marked as cached. A `withCache` of its own wins over `options`. */
export function toHttpRequest(
  given: string | HttpResourceRequest,
  options: RequestOptions<unknown>,
): HttpRequest<unknown> {
  const request: HttpResourceRequest = typeof given === 'string' ? { url: given } : Object(given);
  const { url, method = 'GET', body = null, headers, params } = request;
  const expected = ngDevMode && 'a URL, an object with a `url`, or undefined';
  checkArgument('request', given, typeof url === 'string', expected);
  // A write would invalidate its own answer without end.
  const isRead = !core.isWrite(method.toUpperCase(), options);
  checkArgument(
    'method',
    method,
    isRead,
    ngDevMode && 'one that reads. Send writes with HttpClient',
  );

  const context = new HttpContext();
  for (const source of [options.context, request.context]) {
    for (const token of source?.keys() ?? []) context.set(token, source!.get(token));
  }
  const own = Object.entries(core.marksOf(context).options ?? {}).filter(
    ([, value]) => value !== undefined,
  );
  return new HttpRequest(method, url, body, {
    // Spread, so that the fields of a later Angular pass too.
    ...(request as RequestInit),
    headers: headers instanceof HttpHeaders ? headers : new HttpHeaders(headers as HeaderValues),
    params: params instanceof HttpParams ? params : new HttpParams({ fromObject: params }),
    responseType: options.responseType,
    context: withCache({ ...options, ...Object.fromEntries(own), mode: 'cache', context }),
  });
}

export function isPublic({ context }: HttpRequest<unknown>): boolean | undefined {
  return core.marksOf(context).options?.public;
}

/**
 * Sends a request as part of a run, and gives its parsed body. A body that `parse` refuses is not
 * kept in the cache. If it was a stored one, the network is asked once.
 */
export function fetchValue<T>(
  run: Run,
  http: HttpClient,
  request: HttpRequest<unknown>,
  parse: (body: unknown) => T,
  needsNetwork = false,
): Observable<T> {
  return run
    .send(request, (marked) => http.request(marked), needsNetwork)
    .pipe(
      filter((event) => event instanceof HttpResponse),
      switchMap(({ body }) => {
        const answer = run.latest;
        if (ngDevMode && !answer) warnCacheNotReached(request.url);
        try {
          return of(parse(body));
        } catch (error) {
          // An answer that is used again has passed before, so an optimistic update is at fault.
          if (!answer || run.hasReused(answer)) throw error;
          answer.dropEntry();
          if (answer.isFromNetwork || needsNetwork || run.isLocal) throw error;
          return fetchValue(run, http, request, parse, true);
        }
      }),
    );
}
