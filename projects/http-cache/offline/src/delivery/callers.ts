import {
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import type { AsyncSubject, Observer } from 'rxjs';
import { OutboxContext } from '../common/outbox-context';
import type { Reply } from './answer';

/** How long callers wait behind a queue that is not moving. */
export const STALL_LIMIT = 10_000;

type Outcome = 'delivered' | 'dropped';

/** Whoever made a write in this tab. */
export interface Caller {
  readonly scope: string | null;
  /** As it reached the outbox, with all its headers and its context. */
  readonly request: HttpRequest<unknown>;
  readonly next: HttpHandlerFn;
  readonly observer: Observer<HttpEvent<unknown>>;
  readonly hasLeft: () => boolean;
  /** How the write leaves the queue, whether or not the caller stays to hear of it. */
  readonly outcome: AsyncSubject<Outcome>;
}

/** The 202 for a write that has to wait. */
function acknowledgement({ request: { urlWithParams: url } }: Caller): HttpResponse<unknown> {
  const accepted = new HttpResponse({ status: 202, statusText: 'Accepted', url });
  return new core.CachedResponse(accepted, null, { source: 'queued', age: 0, key: url });
}

export function conclude(outcome: Caller['outcome'] | undefined, value: Outcome): void {
  outcome?.next(value);
  outcome?.complete();
}

/** Gives a caller the real outcome of the write. */
export function tell({ observer }: Caller, { response, error }: Reply): void {
  if (!response) return observer.error(error);
  observer.next(response);
  observer.complete();
}

/** The callers whose writes are stored. Each gets one answer: the real one, or a 202. */
@Injectable()
export class Callers {
  readonly #context = inject(OutboxContext);
  readonly #waiting = new Map<string, Caller>();
  readonly #outcomes = new Map<string, AsyncSubject<Outcome>>();
  /** The write that is on the network for its own caller, who waits as for any request. */
  #sending?: string;
  #stopStallTimer?: () => void;

  constructor() {
    this.#context.destroyed.subscribe(() => this.release());
  }

  add(id: string, caller: Caller): void {
    this.#waiting.set(id, caller);
    this.#outcomes.set(id, caller.outcome);
    if (!this.#stopStallTimer) this.#restartStallTimer();
  }

  waitingFor(id: string): Caller | undefined {
    const caller = this.#waiting.get(id);
    return caller?.hasLeft() ? undefined : caller;
  }

  isSending(id: string): boolean {
    return this.#sending === id;
  }

  async whileSending<T>(id: string, send: () => Promise<T>): Promise<T> {
    this.#sending = id;
    try {
      return await send();
    } finally {
      this.#sending = undefined;
      this.#restartStallTimer();
    }
  }

  /** Answers 202 to the callers that need wait no longer; by default, to all. */
  release(isBlocked: (caller: Caller, id: string) => boolean = () => true): void {
    for (const [id, caller] of [...this.#waiting]) {
      if (isBlocked(caller, id)) this.#acknowledge(id);
    }
    if (!this.#waiting.size) this.#restartStallTimer();
  }

  /** Ends the wait for a write. Without an answer to give, its caller gets a 202 first. */
  settle(id: string, outcome: Outcome, answer: Reply | undefined): void {
    // First, so that the caller already sees what became of an optimistic update.
    const subject = this.#outcomes.get(id);
    this.#outcomes.delete(id);
    this.#context.cache.zone.run(() => conclude(subject, outcome));

    const caller = this.#waiting.get(id);
    if (caller && answer) {
      this.#waiting.delete(id);
      tell(caller, answer);
    } else {
      this.#acknowledge(id);
    }
    this.#restartStallTimer();
  }

  #acknowledge(id: string): void {
    const caller = this.#waiting.get(id);
    if (!caller) return;
    this.#waiting.delete(id);
    caller.observer.next(acknowledgement(caller));
    caller.observer.complete();
  }

  #restartStallTimer(): void {
    this.#stopStallTimer?.();
    this.#stopStallTimer = undefined;
    if (!this.#waiting.size) return;
    this.#stopStallTimer = this.#context.afterSilence(STALL_LIMIT, () => {
      this.#stopStallTimer = undefined;
      this.release((_, id) => !this.isSending(id));
    });
  }
}
