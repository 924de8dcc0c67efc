import { HttpRequest } from '@angular/common/http';
import { inject, Injectable, runInInjectionContext } from '@angular/core';
import { ɵisPromise as isPromise, type ɵtypes as types } from 'ngx-http-cache/storage';
import { filter, merge, NEVER, type Observable, Subscription } from 'rxjs';
import { invalidRewrite, unreadableWrite } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { Queue } from '../queue/queue';
import { type Bytes, duplicateBody, hasAttachment, restoreBody } from '../record/body';
import { optionsOf, putBack, restoreRequest } from '../record/stored-request';
import { toOutboxWrite, type Write } from '../record/write';
import { type Answer, NO_ANSWER } from './answer';
import { Attempt, PROGRESS_LIMIT } from './attempt';
import { type Caller, Callers } from './callers';
import { Judge } from './judge';
import { replay, sendFor } from './send';

/** What came of an attempt, and where it went. */
export interface AttemptResult extends Answer {
  readonly finalUrl?: string;
}

/** Makes attempts at writes. */
@Injectable()
export class Attempts {
  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #judge = inject(Judge);
  readonly #callers = inject(Callers);
  /** By id, the first attempts that began before their writes were stored. */
  readonly #headStarts = new Map<string, Promise<AttemptResult>>();

  constructor() {
    this.#queue.ended.subscribe(({ write }) => this.#headStarts.delete(write.id));
  }

  /** Sends a write that is not stored yet: at once, unless `beforeReplay` gives a promise. */
  giveHeadStart(write: Write, caller: Caller): void {
    // A `keepalive` request is meant to outlive its app.
    const abort = caller.request.keepalive ? NEVER : this.#abortOf(write);
    // A page that closes before the answer leaves no record of the write, so the cache must know.
    const next: Caller['next'] = (sent) => this.#context.cache.steps.write(sent, caller.next(sent));
    const request = restoreRequest(write.request, duplicateBody(caller.request.body));
    const send = (attempt: Attempt): Promise<Answer> =>
      sendOwn(attempt, { ...caller, next }, abort);
    this.#headStarts.set(write.id, this.#attempt(write, request, abort, send));
  }

  /** The result of the write's head start, if it had one that nobody has taken yet. */
  takeHeadStart(id: string): Promise<AttemptResult> | undefined {
    const result = this.#headStarts.get(id);
    this.#headStarts.delete(id);
    return result;
  }

  /**
   * Rejects if the storage fails.
   *
   * @param write With the progress that it had before.
   * @param holdsLock Asked last of all, since the tab may have been halted and taken over meanwhile.
   */
  async make(write: Write, holdsLock: () => Promise<boolean>): Promise<AttemptResult> {
    const openAttachment = hasAttachment(write.request.body)
      ? await this.#queue.loadAttachment(write)
      : undefined;
    let request: HttpRequest<unknown>;
    try {
      const attachment: Bytes | undefined = await openAttachment?.();
      request = restoreRequest(write.request, restoreBody(write.request.body, attachment));
    } catch (cause) {
      const error = unreadableWrite(cause);
      this.#context.report(error);
      return { verdict: 'rejected', error };
    }

    const { id, scope } = write;
    const abort = this.#abortOf(write);
    const mayGo = async (): Promise<boolean> =>
      (await holdsLock()) && !!this.#queue.get(id) && this.#context.isCurrent(scope);
    return this.#attempt(write, request, abort, async (attempt) => {
      if (!(await mayGo())) return NO_ANSWER;
      const caller = this.#callers.waitingFor(id);
      if (caller) {
        const answer = await this.#callers.whileSending(id, () => sendOwn(attempt, caller, abort));
        // An interceptor that renews tokens has not seen this error. A replay gives it the chance.
        if (answer.verdict !== 'unauthorized' || answer.response || !(await mayGo())) return answer;
      }
      return replay(this.#context, attempt, abort, mayGo);
    });
  }

  /** Emits when the write has ended, in any tab, or the app is destroyed. */
  #abortOf({ id }: Write): Observable<unknown> {
    const ended = this.#queue.ended.pipe(filter(({ write }) => write.id === id));
    return merge(this.#context.destroyed, ended);
  }

  async #attempt(
    write: Write,
    stored: HttpRequest<unknown>,
    abort: Observable<unknown>,
    send: (attempt: Attempt) => Promise<Answer>,
  ): Promise<AttemptResult> {
    let request: unknown;
    try {
      const rewritten = this.#rewrite(stored, write);
      const awaited = isPromise(rewritten) ? await this.#limit(rewritten, abort) : [rewritten];
      if (!awaited) return NO_ANSWER;
      [request] = awaited;
      if (!(request instanceof HttpRequest)) throw invalidRewrite();
    } catch (error) {
      return { verdict: 'rejected', error };
    }
    const attempt = new Attempt(this.#context, this.#judge, write, request);
    return { ...(await send(attempt)), sentTo: attempt.sentTo, finalUrl: attempt.finalUrl };
  }

  #rewrite(request: HttpRequest<unknown>, write: Write): types.MaybePromise<unknown> {
    const { beforeReplay } = this.#settings;
    if (!beforeReplay) return request;
    const { injector } = this.#context.cache;
    return runInInjectionContext(injector, () => beforeReplay(request, toOutboxWrite(write)));
  }

  /** Gives the value in an array, or nothing if the attempt is aborted or makes no progress. */
  #limit(work: PromiseLike<unknown>, abort: Observable<unknown>): Promise<[unknown] | void> {
    const waiting = new Subscription();
    return new Promise<[unknown] | void>((resolve, reject) => {
      waiting.add(abort.subscribe(() => resolve()));
      waiting.add(this.#context.afterSilence(PROGRESS_LIMIT, resolve));
      work.then((value) => resolve([value]), reject);
    }).finally(() => waiting.unsubscribe());
  }
}

/** Sends an attempt down its caller's own chain, with the headers and context that it came with. */
function sendOwn(attempt: Attempt, caller: Caller, abort: Observable<unknown>): Promise<Answer> {
  const { write, request } = attempt;
  // The stored headers come from `request` alone, so that `beforeReplay` can remove one.
  const headers = write.request.headers.reduce(
    (rest, [name]) => rest.delete(name),
    caller.request.headers,
  );
  const own = putBack(caller.request.clone({ ...optionsOf(request), headers }), request);
  return sendFor(caller, attempt.send(own, caller.next), abort, (reply) => attempt.judge(reply));
}
