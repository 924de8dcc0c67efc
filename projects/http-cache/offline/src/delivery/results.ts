import { HttpErrorResponse } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { Subject } from 'rxjs';
import { writeRemoved } from '../common/errors';
import { OutboxContext } from '../common/outbox-context';
import type { OutboxResult } from '../common/outbox-write';
import { OutboxChannel } from '../queue/outbox-channel';
import { type EndedWrite, Queue } from '../queue/queue';
import { outcomeOfUndelivered } from '../queue/removal';
import { type Progress, toOutboxWrite, type Write } from '../record/write';
import { type Answer, errorOf, fromRelayed, toRelayed } from './answer';
import { Callers } from './callers';
import { Targets } from './targets';

/** Tells the cache, the app, the caller and the other tabs how a write has ended. */
@Injectable()
export class Results {
  readonly stream = new Subject<OutboxResult>();

  readonly #context = inject(OutboxContext);
  readonly #queue = inject(Queue);
  readonly #callers = inject(Callers);
  readonly #targets = inject(Targets);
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
    this.#queue.conclude(write, { fate: 'delivered' });
    this.#targets.settle(write, 'succeeded', answer);
    this.#relay(write, answer);
    const result = delivered(write, answer);
    if (!this.#emit(write, result)) {
      this.#withheld.set(write.scope, [...(this.#withheld.get(write.scope) ?? []), result]);
    }
    this.#callers.settle(write.id, 'delivered', answer);
  }

  /** The answer of a tab that has delivered the write, and halted or closed before removing it. */
  takeDelivery(id: string): Answer | undefined {
    const answer = this.#answers.get(id);
    this.#answers.delete(id);
    return answer?.verdict === 'delivered' ? answer : undefined;
  }

  /** This tab has given up on a write. Nothing is removed unless a caller takes the error. */
  async fail(write: Write, progress: Progress, answer: Answer): Promise<void> {
    this.#relay(write, answer);
    if (this.#callers.waitingFor(write.id)) {
      const outcome = outcomeOfUndelivered(progress);
      this.#queue.conclude(write, { fate: 'refused', outcome });
      this.#targets.settle(write, outcome, answer);
      return this.#callers.settle(write.id, 'dropped', answer);
    }
    this.#answers.set(write.id, answer);
    try {
      await this.#queue.update(write.id, () => ({ ...progress, failed: true }));
    } finally {
      this.#answers.delete(write.id);
    }
  }

  /** The write left the queue during its attempt. */
  abandon({ id }: Write, answer: Answer): void {
    this.#callers.settle(id, 'dropped', { error: answer.error ?? writeRemoved() });
  }

  /** Emits what was withheld from a user who is now back. */
  catchUp(scope: string | null): void {
    const results = this.#withheld.get(scope) ?? [];
    this.#withheld.delete(scope);
    for (const result of results) this.#context.cache.zone.run(() => this.stream.next(result));
  }

  #onEnded(ended: EndedWrite): void {
    const { write, fate } = ended;
    const answer = this.#answers.get(write.id);
    this.#answers.delete(write.id);
    const delivery = answer?.verdict === 'delivered' ? answer : undefined;

    if (fate === 'delivered' || (fate === 'unknown' && delivery)) {
      this.#targets.settle(write, 'succeeded', delivery);
      this.#emit(write, delivered(write, delivery));
      this.#callers.settle(write.id, 'delivered', delivery);
    } else if (fate === 'failed') {
      this.#onFailed(write, answer);
    } else {
      this.#onRemoved(ended);
    }
  }

  #onFailed(write: Write, answer: Answer | undefined): void {
    const { id, request, progress } = write;
    const outcome = outcomeOfUndelivered(progress);
    const failure = answer ?? { error: new HttpErrorResponse({ url: request.url, ...progress }) };
    const isTaken = !!this.#callers.waitingFor(id);
    if (isTaken) this.#queue.conclude(write, { fate: 'refused', outcome });
    this.#targets.settle(write, outcome, answer);
    if (isTaken) this.#queue.sync().catch(this.#context.report);
    else
      this.#emit(write, { type: 'failed', write: toOutboxWrite(write), error: errorOf(failure) });
    this.#callers.settle(id, 'dropped', failure);
  }

  #onRemoved({ write, fate, outcome = 'unknown' }: EndedWrite): void {
    const { id, progress } = write;
    const isSuperseded = outcome === 'superseded';
    // The targets of a failed write were seen to when it failed.
    if (!isSuperseded && !progress.failed) this.#targets.settle(write, outcome);
    if (fate === 'erased') this.#context.report(writeRemoved());
    if (fate === 'discarded') this.#emit(write, { type: fate, write: toOutboxWrite(write) });
    // The end of the attempt answers its caller.
    if (this.#callers.isSending(id)) return;
    // What the caller of a superseded write wanted is stored, so it gets a 202.
    this.#callers.settle(id, 'dropped', isSuperseded ? undefined : { error: writeRemoved() });
  }

  #relay({ id }: Write, answer: Answer): void {
    const relayed = toRelayed(id, answer);
    if (relayed) this.#channel.relay(relayed);
  }

  async #keep(id: string, answer: Answer): Promise<void> {
    this.#answers.set(id, answer);
    const write = this.#queue.get(id);
    // The server's version may be here before the database shows the delivery, and must get no update.
    if (write && answer.verdict === 'delivered') this.#targets.settle(write, 'succeeded', answer);
    if (write) return;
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
