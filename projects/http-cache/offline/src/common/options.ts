import type { HttpRequest } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import { ɵcheckOption as checkOption, type Encryption } from 'ngx-http-cache/storage';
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

export function toSettings(options: OutboxOptions): Settings {
  const { headers = [], idempotencyOrigins = [] } = options;
  const { maxAttempts = 10, maxEntries = 10_000, retryDelay = 1000 } = options;
  const check = (name: keyof OutboxOptions, isValid: boolean, expected: unknown): void =>
    checkOption(460, name, options[name], options[name] === undefined || isValid, expected);

  for (const name of ['maxAttempts', 'maxEntries', 'retryDelay'] as const) {
    const value = options[name];
    check(name, typeof value === 'number' && value >= 1, ngDevMode && 'a number that is 1 or more');
  }
  check(
    'headers',
    Array.isArray(headers) && headers.every(isStorableHeader),
    ngDevMode && 'an array of header names, without credentials: an interceptor adds those anew',
  );
  check(
    'idempotencyOrigins',
    Array.isArray(idempotencyOrigins) && idempotencyOrigins.every(isOrigin),
    ngDevMode && "an array like ['https://example.com']",
  );
  const { beforeReplay, encryption } = options;
  check(
    'beforeReplay',
    typeof beforeReplay === 'function',
    ngDevMode && 'a function that gives an HttpRequest',
  );
  check(
    'encryption',
    typeof encryption?.ɵopen === 'function',
    ngDevMode && 'the result of aesGcm()',
  );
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
