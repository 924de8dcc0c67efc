import type { HttpRequest } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import type { Encryption } from 'ngx-http-cache/storage';
import { invalidOption } from './errors';
import type { OutboxWrite } from './outbox-write';

export interface OutboxOptions {
  /** Encrypts what is stored, as in `aesGcm({ secret })`. While it is locked, nothing is queued. */
  encryption?: Encryption;
  /** Request headers to store, besides `Content-Type`, preconditions and `Idempotency-Key`. */
  headers?: readonly string[];
  /** Other origins that are sent an `Idempotency-Key`. They must allow it in their preflight. */
  idempotencyOrigins?: readonly string[];
  /** Failed attempts before a write moves to `failed`; 10 by default. Offline ones do not count. */
  maxAttempts?: number;
  /** Most writes of one scope, pending and failed; 10,000 by default. More are refused. */
  maxEntries?: number;
  /** The first backoff in milliseconds; 1,000 by default. It doubles, up to a minute. */
  retryDelay?: number;
  /**
   * Rewrites the stored request before each attempt, the first included, say with an id from an
   * earlier reply. Called in an injection context. If it throws, the write fails.
   */
  beforeReplay?: (
    request: HttpRequest<unknown>,
    write: OutboxWrite,
  ) => HttpRequest<unknown> | PromiseLike<HttpRequest<unknown>>;
}

/** The options with their defaults filled in, and their names in one spelling. */
export type Settings = OutboxOptions & Required<Omit<OutboxOptions, 'encryption' | 'beforeReplay'>>;

export const SETTINGS = /* @__PURE__ */ new InjectionToken<Settings>(
  ngDevMode ? 'Outbox settings' : '',
);

export function toSettings({
  encryption,
  headers = [],
  idempotencyOrigins = [],
  maxAttempts = 10,
  maxEntries = 10_000,
  retryDelay = 1000,
  beforeReplay,
}: OutboxOptions): Settings {
  for (const [name, value] of Object.entries({ maxAttempts, maxEntries, retryDelay })) {
    if (!(typeof value === 'number' && value >= 1)) {
      throw invalidOption(name, ngDevMode && 'a number that is 1 or more');
    }
  }
  if (!Array.isArray(headers) || !headers.every(isStorableHeader)) {
    throw invalidOption(
      'headers',
      ngDevMode && 'an array of header names, without credentials: an interceptor adds those anew',
    );
  }
  if (!Array.isArray(idempotencyOrigins) || !idempotencyOrigins.every(isOrigin)) {
    throw invalidOption('idempotencyOrigins', ngDevMode && "an array like ['https://example.com']");
  }
  if (beforeReplay !== undefined && typeof beforeReplay !== 'function') {
    throw invalidOption('beforeReplay', ngDevMode && 'a function that gives an HttpRequest');
  }
  if (encryption !== undefined && typeof encryption?.ɵopen !== 'function') {
    throw invalidOption('encryption', ngDevMode && 'the result of aesGcm()');
  }
  return {
    encryption,
    headers: headers.map((name) => name.toLowerCase()),
    idempotencyOrigins: idempotencyOrigins.map((url) => new URL(url).origin),
    maxAttempts,
    maxEntries,
    retryDelay,
    beforeReplay,
  };
}

function isStorableHeader(name: unknown): boolean {
  return typeof name === 'string' && !/^((proxy-)?authorization|cookie)$/i.test(name);
}

function isOrigin(url: unknown): boolean {
  return typeof url === 'string' && /^https?:\/\/[^\s/*]+\/?$/i.test(url) && URL.canParse(url);
}
