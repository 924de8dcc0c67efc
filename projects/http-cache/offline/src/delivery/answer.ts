import { HttpErrorResponse, HttpHeaders, HttpResponse } from '@angular/common/http';
import type { RelayedAnswer } from '../queue/outbox-channel';

export type Verdict =
  /** The server has accepted the write. */
  | 'delivered'
  /** Sending it again would not help. */
  | 'rejected'
  /** It may succeed later. The attempt counts. */
  | 'deferred'
  /** Nothing is known of it. The attempt counts only if the server is known to be in reach. */
  | 'offline'
  /** The user must sign in. The attempt does not count. */
  | 'unauthorized'
  /** It seems that the user must sign in. That may be wrong, so repeats count. */
  | 'loginPage';

/** A response or an error, as a caller would get it. */
export interface Reply {
  readonly response?: HttpResponse<unknown>;
  readonly error?: unknown;
}

/** What came of an attempt. */
export interface Answer extends Reply {
  readonly verdict: Verdict;
  /** The URL that was sent, if the request got past the cache's place in the chain. */
  readonly sentTo?: string;
}

export const NO_ANSWER: Answer = { verdict: 'offline' };

/** The error of an attempt that has made no progress. */
export function timedOut(url: string): HttpErrorResponse {
  return new HttpErrorResponse({ status: 0, url, error: new DOMException('', 'TimeoutError') });
}

/** An interceptor behind the cache may have turned an error into a value. */
export function replyOf(response: HttpResponse<unknown>): Reply {
  return response.ok ? { response } : { error: errorOf({ response }) };
}

/** The error, or the response as one. */
export function errorOf({ response, error }: Reply): unknown {
  if (!response) return error;
  const { status, headers, url, body } = response;
  return new HttpErrorResponse({ status, headers, url: url ?? undefined, error: body });
}

/** Also of an error class of the app's own, if it has kept the status. */
export function statusOf({ response, error }: Reply): number | undefined {
  const status = ((response ?? error) as { status?: unknown } | null | undefined)?.status;
  return typeof status === 'number' ? status : undefined;
}

/** Whether the server may have applied a write although its attempt was no delivery. */
export function mayBeApplied(answer: Answer): boolean {
  const status = statusOf(answer);
  const isUnclear = !status || status >= 500 || (status < 300 && !answer.response);
  return !!answer.sentTo && (isUnclear || answer.verdict === 'loginPage');
}

/** What a status says by itself. */
export function verdictOf(status: number | undefined): Verdict {
  // An interceptor's own error may come from being offline too, as when it cannot get a token.
  if (status === undefined) return globalThis.navigator?.onLine === false ? 'offline' : 'rejected';
  // Angular's service worker answers 504 for a server that it cannot reach.
  if (status === 0 || status === 504) return 'offline';
  if (status === 401) return 'unauthorized';
  if (status === 408 || status === 429 || status >= 500) return 'deferred';
  // An error with a 2xx status is a success whose body does not parse.
  return status >= 200 && status < 300 ? 'delivered' : 'rejected';
}

export function toRelayed(
  id: string,
  { verdict, response, error, sentTo }: Answer,
): RelayedAnswer | undefined {
  const reply = response ?? error;
  if (!(reply instanceof HttpResponse || reply instanceof HttpErrorResponse)) return undefined;
  const { status, url, headers } = reply;
  return {
    id,
    sentTo,
    isDelivered: verdict === 'delivered',
    isError: !response,
    status,
    url: url ?? undefined,
    headers: Object.fromEntries(headers.keys().map((name) => [name, headers.getAll(name) ?? []])),
    body: reply instanceof HttpResponse ? reply.body : reply.error,
  };
}

export function fromRelayed(relayed: RelayedAnswer): Answer {
  const { sentTo, isError, status, url, headers, body } = relayed;
  const { isDelivered = verdictOf(status) === 'delivered' } = relayed;
  const init = { status, url, headers: new HttpHeaders(headers) };
  const reply = isError
    ? { error: new HttpErrorResponse({ ...init, error: body }) }
    : { response: new HttpResponse({ ...init, body }) };
  return { ...reply, verdict: isDelivered ? 'delivered' : 'rejected', sentTo };
}
