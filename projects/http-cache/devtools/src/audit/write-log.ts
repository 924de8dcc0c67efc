import type { HttpRequest } from '@angular/common/http';
import { type ɵcore as core, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { currentScope, type Scope } from '../current-scope';

const MAX_WRITES = 100;

export interface LoggedWrite {
  readonly method: string;
  readonly url: string;
  /** Whose write it was. */
  readonly scope: Scope;
  readonly number: number;
  readonly endedAt: number;
}

/** The latest writes of this page that may have changed something on the server. */
export class WriteLog {
  readonly #writes: LoggedWrite[] = [];
  /** The writes on the network, each with the user who made it. */
  readonly #underWay: { request: HttpRequest<unknown>; scope: Scope }[] = [];
  readonly #endedCountAtSave = new WeakMap<core.Entry, number>();
  #endedCount = 0;

  constructor(private readonly cache: core.CacheState) {}

  noteStart(request: HttpRequest<unknown>): void {
    this.#underWay.push({ request, scope: currentScope(this.cache) });
  }

  /** A write from the outbox ends without having started here. */
  noteEnd(request: HttpRequest<unknown>, isRefused: boolean): void {
    const index = this.#underWay.findIndex((write) => write.request === request);
    const scope = index < 0 ? currentScope(this.cache) : this.#underWay.splice(index, 1)[0].scope;
    const { method, url } = request;
    const number = ++this.#endedCount;
    if (!isRefused) this.#writes.push({ method, url, scope, number, endedAt: Date.now() });
    if (this.#writes.length > MAX_WRITES) this.#writes.shift();
  }

  /** Gives a test of whether, from now on, no write has been on the network or in the outbox. */
  watch(): () => boolean {
    const endedCount = this.#endedCount;
    return () =>
      this.#endedCount === endedCount &&
      !this.#underWay.length &&
      !this.cache.injector.get(OUTBOX, null)?.pending().length;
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
