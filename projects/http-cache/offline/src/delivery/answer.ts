import { HttpErrorResponse, HttpHeaders, HttpResponse } from '@angular/common/http';
import type { RelayedAnswer } from '../queue/outbox-channel';

export type Verdict =
  /** The server has accepted the write. */
  | 'delivered'
  /** Sending it again would not help. */
  | 'rejected'
  /** It may succeed later. The attempt counts. */
  | 'deferred'
  /** Nothing is known of it. The attempt does not count. */
  | 'offline'
  | 'unauthorized';

/** What came of an attempt. */
export interface Answer {
  readonly verdict: Verdict;
  readonly response?: HttpResponse<unknown>;
  readonly error?: unknown;
  /** The URL that was sent. */
  readonly sentTo?: string;
}

export function fromResponse(response: HttpResponse<unknown>): Answer {
  const { status, headers, url, body } = response;
  // An interceptor behind the cache may have turned an error into a value.
  return response.ok
    ? { verdict: 'delivered', response }
    : fromError(new HttpErrorResponse({ status, headers, url: url ?? undefined, error: body }));
}

export function fromError(error: unknown): Answer {
  return { verdict: verdictOf(statusOf(error)), error };
}

/** Also of an error class of the app's own, if it has kept the status. */
export function statusOf(error: unknown): number | undefined {
  const status = (error as { status?: unknown } | null | undefined)?.status;
  return typeof status === 'number' ? status : undefined;
}

function verdictOf(status: number | undefined): Verdict {
  if (status === undefined) return 'rejected';
  // Angular's service worker answers 504 for a server that it cannot reach.
  if (status === 0 || status === 504) return 'offline';
  if (status === 401) return 'unauthorized';
  if (status === 408 || status === 429 || status >= 500) return 'deferred';
  // An error with a 2xx status is a success whose body does not parse.
  return status >= 200 && status < 300 ? 'delivered' : 'rejected';
}

export function toRelayed(
  id: string,
  { response, error, sentTo }: Answer,
): RelayedAnswer | undefined {
  const reply = response ?? error;
  if (!(reply instanceof HttpResponse || reply instanceof HttpErrorResponse)) return undefined;
  const { status, url, headers } = reply;
  return {
    id,
    sentTo,
    isError: !response,
    status,
    url: url ?? undefined,
    headers: Object.fromEntries(headers.keys().map((name) => [name, headers.getAll(name) ?? []])),
    body: reply instanceof HttpResponse ? reply.body : reply.error,
  };
}

export function fromRelayed({
  sentTo,
  isError,
  status,
  url,
  headers,
  body,
}: RelayedAnswer): Answer {
  const init = { status, url, headers: new HttpHeaders(headers) };
  const answer = isError
    ? fromError(new HttpErrorResponse({ ...init, error: body }))
    : fromResponse(new HttpResponse({ ...init, body }));
  return { ...answer, sentTo };
}
