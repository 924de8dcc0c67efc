import { HttpHeaders, HttpParams, HttpRequest } from '@angular/common/http';
import { type Bytes, restoreBody, type StoredBody } from './body';

const ALWAYS_STORED = /^(content-type|idempotency-key|if-(match|none-match|unmodified-since))$/;

/** The fields that decide how a request travels and how its answer is read. */
const OPTIONS = [
  'responseType',
  'withCredentials',
  'credentials',
  'keepalive',
  'cache',
  'priority',
  'mode',
  'redirect',
  'referrer',
  'referrerPolicy',
  'integrity',
  'timeout',
] as const;

/** A request as JSON, without its credentials. */
export interface StoredRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: readonly (readonly [name: string, values: string[]])[];
  readonly options: Partial<Pick<HttpRequest<unknown>, (typeof OPTIONS)[number]>>;
  readonly body: StoredBody;
}

/** @param listed More headers to keep, in lower case. */
export function storeRequest(
  request: HttpRequest<unknown>,
  body: StoredBody,
  listed: readonly string[],
): StoredRequest {
  let { headers } = request;
  // Text may stand for a number or for HttpParams, whose type could not be detected again.
  if (body.kind === 'text' && !headers.has('Content-Type')) {
    const type = request.detectContentTypeHeader();
    if (type) headers = headers.set('Content-Type', type);
  }
  return {
    method: request.method,
    url: request.urlWithParams,
    headers: headers
      .keys()
      .filter(
        (name) => ALWAYS_STORED.test(name.toLowerCase()) || listed.includes(name.toLowerCase()),
      )
      .map((name) => [name, headers.getAll(name) ?? []]),
    options: optionsOf(request),
    body,
  };
}

export function optionsOf(request: HttpRequest<unknown>): StoredRequest['options'] {
  return Object.fromEntries(OPTIONS.map((name) => [name, request[name]]));
}

export function restoreRequest(stored: StoredRequest, attachment?: Bytes): HttpRequest<unknown> {
  return new HttpRequest(stored.method, stored.url, restoreBody(stored.body, attachment), {
    ...stored.options,
    headers: new HttpHeaders(Object.fromEntries(stored.headers)),
  });
}

/** Undoes what interceptors did to a write on its way here, but keeps the headers they added. */
export function putBack(
  arrived: HttpRequest<unknown>,
  { method, urlWithParams, body, headers }: HttpRequest<unknown>,
): HttpRequest<unknown> {
  return arrived.clone({
    method,
    body,
    headers: headers
      .keys()
      .reduce((all, name) => all.set(name, headers.getAll(name) ?? []), arrived.headers),
    ...(arrived.urlWithParams !== urlWithParams && {
      url: urlWithParams,
      params: new HttpParams(),
    }),
  });
}
