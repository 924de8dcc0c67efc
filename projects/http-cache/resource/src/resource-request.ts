import {
  HttpContext,
  HttpHeaders,
  HttpParams,
  HttpRequest,
  type HttpResourceRequest,
} from '@angular/common/http';
import { ɵcore as core, withCache } from 'ngx-http-cache';
import { checkArgument } from './errors';
import type { CachedResourceOptions } from './resource-options';

type RequestInit = ConstructorParameters<typeof HttpRequest>[3];
type HeaderValues = Record<string, string | string[]>;

/** The request of a resource, marked as cached. A `withCache` of its own wins over `options`. */
export function toHttpRequest<T>(
  given: string | HttpResourceRequest,
  options: CachedResourceOptions<T>,
): HttpRequest<unknown> {
  const request: HttpResourceRequest = typeof given === 'string' ? { url: given } : given;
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
