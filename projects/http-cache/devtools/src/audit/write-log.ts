import {
  HttpErrorResponse,
  type HttpEvent,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import type { ɵcore as core } from 'ngx-http-cache';
import { defer, type Observable, tap } from 'rxjs';

const MAX_WRITES = 100;

export interface LoggedWrite {
  readonly method: string;
  readonly url: string;
  /** Whose write it was. */
  readonly scope: string | null | undefined;
  readonly number: number;
  readonly endedAt: number;
}

/** The latest writes of this page that may have changed something on the server. */
export class WriteLog {
  readonly #writes: LoggedWrite[] = [];
  readonly #endedCountAtSave = new WeakMap<core.Entry, number>();
  #startedCount = 0;
  #endedCount = 0;

  /** The same events, logging the write before its caller hears of the end. */
  follow(
    { method, url }: HttpRequest<unknown>,
    scope: LoggedWrite['scope'],
    events: Observable<HttpEvent<unknown>>,
  ): Observable<HttpEvent<unknown>> {
    return defer(() => {
      let hasEnded = false;
      const end = (error?: unknown): void => {
        if (hasEnded) return;
        hasEnded = true;
        const number = ++this.#endedCount;
        if (!isRefusal(error))
          this.#writes.push({ method, url, scope, number, endedAt: Date.now() });
        if (this.#writes.length > MAX_WRITES) this.#writes.shift();
      };
      this.#startedCount++;
      return events.pipe(
        tap({ next: (event) => event instanceof HttpResponse && end(), error: end, finalize: end }),
      );
    });
  }

  /** Gives a test of whether, from now on, no write has been on the network. */
  watch(): () => boolean {
    const endedCount = this.#endedCount;
    return () => this.#startedCount === endedCount;
  }

  /** The clock alone cannot order an entry and a write of the same millisecond. */
  noteSave(entry: core.Entry): void {
    this.#endedCountAtSave.set(entry, this.#endedCount);
  }

  /** The writes that ended after the entry's request left, oldest first. */
  since(entry: core.Entry): LoggedWrite[] {
    const countAtSave = this.#endedCountAtSave.get(entry) ?? Infinity;
    return this.#writes.filter(
      ({ number, endedAt }) => number > countAtSave || endedAt > entry.requestedAt,
    );
  }
}

function isRefusal(error: unknown): boolean {
  return error instanceof HttpErrorResponse && error.status >= 400 && error.status < 500;
}
