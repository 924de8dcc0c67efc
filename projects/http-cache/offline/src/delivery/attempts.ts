import { HttpRequest } from '@angular/common/http';
import { inject, Injectable, runInInjectionContext } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { filter, firstValueFrom, from, merge, type Observable, takeUntil } from 'rxjs';
import { invalidRewrite, unreadableWrite } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { Queue } from '../queue/queue';
import { type Bytes, hasAttachment } from '../record/body';
import { optionsOf, putBack, restoreRequest } from '../record/stored-request';
import { toOutboxWrite, type Write } from '../record/write';
import type { Answer } from './answer';
import { Callers } from './callers';
import { replay, sendFor } from './send';

/** Makes one attempt at a stored write. */
@Injectable()
export class Attempts {
  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #callers = inject(Callers);

  /** Gives nothing if the write is no longer to be sent. Rejects if the storage fails. */
  async make(write: Write): Promise<Answer | undefined> {
    const openAttachment = hasAttachment(write.request.body)
      ? await this.#queue.loadAttachment(write)
      : undefined;
    const abort = this.#abortOf(write);
    let request: HttpRequest<unknown> | undefined;
    try {
      const rewritten = this.#rewrite(await restore(write, openAttachment), write);
      request = await firstValueFrom(from(rewritten).pipe(takeUntil(abort)), {
        defaultValue: undefined,
      });
    } catch (error) {
      return { verdict: 'rejected', error };
    }
    if (!request || !this.#queue.get(write.id) || !this.#context.isCurrent(write.scope)) return;
    return { ...(await this.#send(write, request, abort)), sentTo: request.url };
  }

  /** Emits when the write is discarded, in any tab, or the app is destroyed. */
  #abortOf({ id }: Write): Observable<unknown> {
    return merge(
      this.#context.destroyed,
      this.#queue.ended.pipe(filter(({ write, fate }) => write.id === id && fate === 'discarded')),
    );
  }

  async #send(
    write: Write,
    request: HttpRequest<unknown>,
    abort: Observable<unknown>,
  ): Promise<Answer> {
    const caller = this.#callers.waitingFor(write.id);
    if (caller) {
      // The stored headers come from `request` alone, so that `beforeReplay` can remove one.
      const headers = write.request.headers.reduce(
        (rest, [name]) => rest.delete(name),
        caller.request.headers,
      );
      const context = core.withMarks(caller.request.context, { isQueued: true });
      const own = putBack(
        caller.request.clone({ ...optionsOf(request), headers, context }),
        request,
      );
      const answer = await this.#callers.whileSending(write.id, () => sendFor(caller, own, abort));
      // An interceptor that renews tokens has not seen this 401. A replay gives it the chance.
      if (answer.verdict !== 'unauthorized' || !this.#queue.get(write.id)) return answer;
    }
    return replay(this.#context, write, request, abort);
  }

  async #rewrite(request: HttpRequest<unknown>, write: Write): Promise<HttpRequest<unknown>> {
    const { beforeReplay } = this.#settings;
    if (!beforeReplay) return request;
    const rewritten = await runInInjectionContext(this.#context.cache.injector, () =>
      beforeReplay(request, toOutboxWrite(write)),
    );
    if (!(rewritten instanceof HttpRequest)) throw invalidRewrite();
    return rewritten;
  }
}

async function restore(
  write: Write,
  openAttachment: (() => Promise<Bytes>) | undefined,
): Promise<HttpRequest<unknown>> {
  try {
    return restoreRequest(write.request, await openAttachment?.());
  } catch (error) {
    throw unreadableWrite(error);
  }
}
