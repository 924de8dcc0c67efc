import { HttpErrorResponse, HttpRequest } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { Subject } from 'rxjs';
import { writeRemoved } from '../common/errors';
import { OutboxContext } from '../common/outbox-context';
import type { OutboxResult } from '../common/outbox-write';
import { OutboxChannel } from '../queue/outbox-channel';
import { type EndedWrite, Queue } from '../queue/queue';
import { toOutboxWrite, type Write } from '../record/write';
import { type Answer, fromError, fromRelayed, statusOf, toRelayed } from './answer';
import { Callers } from './callers';

/** Tells the cache, the app, the caller and the other tabs how a write has ended. */
@Injectable()
export class Results {
  readonly stream = new Subject<OutboxResult>();

  readonly #context = inject(OutboxContext);
  readonly #queue = inject(Queue);
  readonly #callers = inject(Callers);
  readonly #channel = inject(OutboxChannel);
  /** Final answers, kept until the database shows what they did to their write. */
  readonly #answers = new Map<string, Answer>();
  /** Replies that came after their user had gone. They are for nobody else to see. */
  readonly #withheld = new Map<string | null, OutboxResult[]>();

  constructor() {
    this.#queue.ended.subscribe((ended) => this.#onEnded(ended));
    this.#channel.answers.subscribe((relayed) => void this.#keep(relayed.id, fromRelayed(relayed)));
    this.#context.destroyed.subscribe(() => this.stream.complete());
  }

  /** This tab has delivered a write. */
  deliver(write: Write, answer: Answer): void {
    this.#invalidate(write, answer);
    this.#relay(write, answer);
    this.#queue.conclude(write, 'delivered');
    const result = delivered(write, answer);
    if (!this.#emit(write, result)) {
      this.#withheld.set(write.scope, [...(this.#withheld.get(write.scope) ?? []), result]);
    }
    this.#callers.settle(write.id, 'delivered', answer);
  }

  /** This tab has given up on a write. Nothing is removed unless a caller takes the error. */
  async fail(write: Write, answer: Answer): Promise<void> {
    this.#relay(write, answer);
    if (this.#refuse(write, answer)) return;
    const status = statusOf(answer.error);
    this.#answers.set(write.id, answer);
    try {
      await this.#queue.update(write.id, ({ attempts }) => ({
        failed: true,
        attempts: attempts + 1,
        retryAt: 0,
        status,
      }));
    } finally {
      this.#answers.delete(write.id);
    }
  }

  /** The write left the queue during its attempt. One that was aborted may have arrived. */
  abandon(write: Write, answer: Answer): void {
    if (!answer.error) this.#invalidate(write, answer);
    this.#callers.settle(write.id, 'dropped', fromError(answer.error ?? writeRemoved()));
  }

  /** Emits what was withheld from a user who is now back. */
  catchUp(scope: string | null): void {
    const results = this.#withheld.get(scope) ?? [];
    this.#withheld.delete(scope);
    for (const result of results) this.#context.cache.zone.run(() => this.stream.next(result));
  }

  #onEnded({ write, fate }: EndedWrite): void {
    const { id } = write;
    const answer = this.#answers.get(id);
    this.#answers.delete(id);

    if (fate === 'delivered' || (fate === 'unknown' && answer?.verdict === 'delivered')) {
      const delivery = answer?.verdict === 'delivered' ? answer : undefined;
      this.#invalidate(write, delivery);
      this.#emit(write, delivered(write, delivery));
      this.#callers.settle(id, 'delivered', delivery);
    } else if (fate === 'failed') {
      const { url } = write.request;
      const failure = answer ?? fromError(new HttpErrorResponse({ url, ...write.progress }));
      if (this.#refuse(write, failure)) return void this.#queue.sync().catch(this.#context.report);
      this.#emit(write, { type: 'failed', write: toOutboxWrite(write), error: failure.error });
      this.#callers.settle(id, 'dropped', failure);
    } else {
      if (fate === 'unknown') this.#invalidate(write, answer);
      if (fate === 'erased') this.#context.report(writeRemoved());
      if (fate === 'discarded') this.#emit(write, { type: fate, write: toOutboxWrite(write) });
      // The end of the attempt answers its caller.
      if (this.#callers.isSending(id)) return;
      this.#callers.settle(id, 'dropped', fromError(writeRemoved()));
    }
  }

  /** Hands the error to the caller, if one is still waiting. */
  #refuse(write: Write, answer: Answer): boolean {
    if (!this.#callers.waitingFor(write.id)) return false;
    this.#queue.conclude(write, 'refused');
    this.#callers.settle(write.id, 'dropped', answer);
    return true;
  }

  #invalidate({ invalidates, request }: Write, answer: Answer | undefined): void {
    const { cache } = this.#context;
    const url = answer?.sentTo ?? request.url;
    const context = core.withMarks(undefined, { invalidates });
    core.afterWrite(cache, new HttpRequest(request.method, url, null, { context }), {
      status: 200,
    });
  }

  #relay({ id }: Write, answer: Answer): void {
    const relayed = toRelayed(id, answer);
    if (relayed) this.#channel.relay(relayed);
  }

  async #keep(id: string, answer: Answer): Promise<void> {
    this.#answers.set(id, answer);
    if (this.#queue.get(id)) return;
    // The write is either too new for this tab to know, or already gone.
    await this.#queue.sync().catch(this.#context.report);
    if (!this.#queue.get(id)) this.#answers.delete(id);
  }

  /** False if the write's user is not the current one. */
  #emit({ scope }: Write, result: OutboxResult): boolean {
    if (!this.#context.isCurrent(scope)) return false;
    this.#context.cache.zone.run(() => this.stream.next(result));
    return true;
  }
}

function delivered(write: Write, answer: Answer | undefined): OutboxResult {
  return { type: 'delivered', write: toOutboxWrite(write), response: answer?.response };
}
