import type { HttpErrorResponse } from '@angular/common/http';
import { type CacheOptions, type HttpSemanticsOptions, withHttpSemantics } from 'ngx-http-cache';
import { type AppOptions, createApp } from './app';
import type { ReplyInit } from './backend';
import { fakeClock } from './time';

export type Headers = NonNullable<ReplyInit['headers']>;

export const START = Date.UTC(2030, 0, 1);

/** The HTTP date so many seconds after the start of the spec. */
export const httpDate = (seconds: number) => new Date(START + seconds * 1000).toUTCString();

export const statusOf = (error: unknown) => (error as HttpErrorResponse | undefined)?.status;

/** An app with HTTP semantics on, and a clock that stands at `START`. */
export function semanticApp(options?: HttpSemanticsOptions, given: AppOptions = {}) {
  const clock = fakeClock(START);
  const features = [...(given.features ?? []), withHttpSemantics(options)];
  const app = createApp({ ...given, features });
  return {
    ...app,
    wait: (seconds: number) => clock.advance(seconds * 1000),
    /** Requests `/a`, which is answered `'old'` with these headers. */
    prime(headers: Headers, options?: CacheOptions, status = 200) {
      const caller = app.get('/a', options);
      app.backend.last.reply('old', { headers, status });
      return caller;
    },
    /** Whether a request is answered from memory. If not, it is abandoned. */
    hits(url = '/a', options?: CacheOptions, headers?: Record<string, string>) {
      const before = app.backend.calls.length;
      app.get(url, options, headers).leave();
      return app.backend.calls.length === before;
    },
  };
}
