import {
  HttpErrorResponse,
  type HttpHandlerFn,
  type HttpRequest,
  type HttpResponse,
  type HttpResponseBase,
} from '@angular/common/http';
import { catchError } from 'rxjs';
import { just } from '../core/streams';
import { CachedResponse } from '../model/cache-info';
import type { HttpEvents } from '../model/options';
import { type Fields, fieldsOf } from './fields';
import { parseHttpDate } from './http-date';
import type { Site } from '../core/site';
import { updatedHeaders } from './stored-headers';

/** With any other method, a precondition that fails gives 412 and not 304. */
const CONDITIONAL_METHODS = ['GET', 'HEAD', 'QUERY'];

/** The headers that ask the server whether a response still holds (RFC 9111 §4.3.1), if any may. */
export function preconditionsFor(
  request: HttpRequest<unknown>,
  response: HttpResponse<unknown>,
  site: Site,
  allowedOrigins: readonly string[],
): Record<string, string> | undefined {
  // After a redirect, the validators are those of another resource.
  if (!response.ok || response.redirected) return undefined;
  // The browser would check the empty body of a 304 against the hash.
  if (request.integrity) return undefined;
  if (!CONDITIONAL_METHODS.includes(request.method)) return undefined;

  // The response's URL tells where a redirect or an inner interceptor took the request.
  const others = [request.url, response.url ?? request.url]
    .map((url) => site.resolve(url)?.origin ?? '')
    .filter((origin) => !site.isServer && origin !== site.origin);
  if (!others.every((origin) => allowedOrigins.includes(origin))) return undefined;

  const fields = fieldsOf(response.headers);
  const etag = fields.get('etag') ?? '';
  const modified = fields.get('last-modified') ?? '';
  const byTag = /^[ -~\x80-\xff]+$/.test(etag) ? { 'If-None-Match': etag } : undefined;
  // The tag decides where both are sent, so another origin need not allow the second header.
  if (parseHttpDate(modified) === undefined || (byTag && others.length)) return byTag;
  return { ...byTag, 'If-Modified-Since': modified };
}

/** Whether a 304 speaks of the stored response and not of another one (§4.3.4). */
function confirms(notModified: Fields, stored: Fields): boolean {
  const name = ['etag', 'last-modified'].find((name) => notModified.has(name) && stored.has(name));
  // A proxy that compresses weakens the tag of a 200, and leaves that of a 304 as it was.
  const opaque = (fields: Fields): string => fields.get(name!)!.replace(/^W\//, '');
  return !name || opaque(notModified) === opaque(stored);
}

/**
 * Sends a conditional request, and turns a 304 into the stored response with its new headers.
 * That response is held from the start, so it can answer even if its entry is deleted meanwhile.
 */
export function revalidate(
  request: HttpRequest<unknown>,
  preconditions: Record<string, string>,
  stored: HttpResponse<unknown>,
  key: string,
  send: HttpHandlerFn,
): HttpEvents {
  const onNotModified = ({ headers }: HttpResponseBase): HttpEvents => {
    if (!confirms(fieldsOf(headers), fieldsOf(stored.headers))) return send(request);
    const updated = stored.clone({ headers: updatedHeaders(stored.headers, headers) });
    return just(new CachedResponse(updated, stored.body, { source: 'revalidated', age: 0, key }));
  };
  return send(request.clone({ setHeaders: preconditions })).pipe(
    catchError((error: unknown) => {
      if (error instanceof HttpErrorResponse && error.status === 304) return onNotModified(error);
      throw error;
    }),
  );
}
