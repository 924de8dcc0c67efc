import type { HttpHeaders, HttpResponse } from '@angular/common/http';

/** A write in the outbox. */
export interface OutboxWrite {
  readonly id: string;
  readonly method: string;
  /** With its params, as it reached `cacheInterceptor`. */
  readonly url: string;
  /** A JSON or text body; `undefined` for any other. */
  readonly body: unknown;
  /** When the write was made, in milliseconds since 1970. */
  readonly createdAt: number;
  /** The failed attempts that count towards `maxAttempts`. */
  readonly attempts: number;
  /** The HTTP status of the last of those, if it had one. */
  readonly status: number | undefined;
}

/** How a write stopped being pending. */
export type OutboxResult =
  | {
      readonly type: 'delivered';
      readonly write: OutboxWrite;
      /** Missing if its body did not parse, or another tab got it while this one was asleep. */
      readonly response: HttpResponse<unknown> | undefined;
    }
  | {
      /** The write is now in `failed`. */
      readonly type: 'failed';
      readonly write: OutboxWrite;
      /** An `HttpErrorResponse`, or what an interceptor or `beforeReplay` threw. */
      readonly error: unknown;
    }
  | { readonly type: 'discarded'; readonly write: OutboxWrite };

/** What a server said to an attempt, whether `HttpClient` takes it for a response or an error. */
export interface OutboxAnswer {
  readonly status: number;
  readonly headers: HttpHeaders;
  /** As `responseType` asks; the text, where JSON was asked for and does not parse. */
  readonly body: unknown;
  /** Where the answer came from, after any redirects. */
  readonly url: string;
  readonly redirected: boolean;
}

/**
 * - `idle`: no write is pending.
 * - `sending`: the queue is draining, in this tab or another.
 * - `waiting`: the device is offline, or the next write is backing off.
 * - `paused`: the user must sign in.
 * - `locked`: the encryption has no secret.
 */
export type OutboxState = 'idle' | 'sending' | 'waiting' | 'paused' | 'locked';
