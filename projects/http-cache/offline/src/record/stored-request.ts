import { HttpHeaders, HttpParams, HttpRequest } from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import type { StoredBody } from './body';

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
  /** Headers of the config's `vary` that it did not have, and must not be given later. */
  readonly absent?: readonly string[];
  /** The name of the header in which it carried Angular's XSRF token. */
  readonly xsrfHeader?: string;
}

/** What decides which headers are stored. */
export interface HeaderRules {
  /** The option `headers`, in lower case. */
  readonly listed: readonly string[];
  readonly vary: readonly string[];
  readonly xsrfToken: string | null;
}

export function storeRequest(
  request: HttpRequest<unknown>,
  body: StoredBody,
  rules: HeaderRules,
): StoredRequest {
  const vary = rules.vary.filter((name) => !core.SECRET_HEADER.test(name));
  const listed = [...rules.listed, ...vary.map((name) => name.toLowerCase())];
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
    absent: vary.filter((name) => !headers.has(name)),
    xsrfHeader: headers
      .keys()
      .find((name) => rules.xsrfToken && headers.get(name) === rules.xsrfToken),
  };
}

/** Equal for requests that agree in the stored headers that `vary` names. */
export function variedOf({ headers }: StoredRequest, vary: readonly string[]): string {
  const valuesOf = (name: string): unknown =>
    headers.find(([stored]) => stored.toLowerCase() === name.toLowerCase())?.[1];
  return JSON.stringify(vary.map(valuesOf));
}

export function optionsOf(request: HttpRequest<unknown>): StoredRequest['options'] {
  return Object.fromEntries(OPTIONS.map((name) => [name, request[name]]));
}

export function restoreRequest(stored: StoredRequest, body: unknown): HttpRequest<unknown> {
  return new HttpRequest(stored.method, stored.url, body, {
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
