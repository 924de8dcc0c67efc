import type { HttpRequest } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import type { CacheTarget } from 'ngx-http-cache';
import {
  ɵcheckOption as checkOption,
  type Encryption,
  ɵgiven as given,
  type ɵtypes as types,
} from 'ngx-http-cache/storage';
import type { OutboxAnswer, OutboxWrite } from './outbox-write';
import { resolveUrl } from './url';

export interface OutboxOptions {
  /** Encrypts what is stored, as in `aesGcm({ secret })`. While it is locked, nothing is queued. */
  encryption?: Encryption;
  /** Request headers to store, besides `Content-Type`, preconditions, the key and `vary`. */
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
  /**
   * Says what a server's answer means for a write, or gives `undefined` for the default. `'retry'`
   * backs off and counts, and `'pause'` acts as a 401 does. Called in an injection context.
   */
  classify?: (
    answer: OutboxAnswer,
    write: OutboxWrite,
  ) => 'delivered' | 'retry' | 'pause' | 'failed' | undefined;
  /**
   * Whether a new write makes a pending one of its scope needless. That one is then discarded,
   * unless it is on the network. Called in an injection context.
   */
  supersedes?: (newer: OutboxWrite, older: OutboxWrite) => boolean;
  /**
   * What reads show while a write is pending, after a reload too. `update` gives the new body from
   * a copy of the cached one, and runs on every read. Called in an injection context.
   */
  optimistic?: (
    write: OutboxWrite,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each target has its own type.
  ) => { target: CacheTarget; update: (body: any) => unknown } | null | undefined;
}

type WithDefault = 'headers' | 'idempotencyOrigins' | 'maxAttempts' | 'maxEntries' | 'retryDelay';

/** The options with their defaults filled in, and their names in one spelling. */
export type Settings = OutboxOptions & Required<Pick<OutboxOptions, WithDefault>>;

export const SETTINGS = /* @__PURE__ */ new InjectionToken<Settings>(
  ngDevMode ? 'Outbox settings' : '',
);

export function toSettings(outboxOptions?: types.Nullable<OutboxOptions> | null): Settings {
  const options = given(outboxOptions);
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
  for (const name of ['beforeReplay', 'classify', 'supersedes', 'optimistic'] as const) {
    check(name, typeof options[name] === 'function', ngDevMode && 'a function');
  }
  check(
    'encryption',
    typeof options.encryption?.ɵopen === 'function',
    ngDevMode && 'the result of aesGcm()',
  );
  return {
    ...options,
    headers: headers.map((name) => name.toLowerCase()),
    idempotencyOrigins: idempotencyOrigins.map((url) => new URL(url).origin),
    maxAttempts,
    maxEntries,
    retryDelay,
  };
}

function isStorableHeader(name: unknown): boolean {
  return typeof name === 'string' && !/^((proxy-)?authorization|cookie)$/i.test(name);
}

function isOrigin(url: unknown): boolean {
  return typeof url === 'string' && /^https?:\/\/[^\s/*]+\/?$/i.test(url) && !!resolveUrl(url);
}
