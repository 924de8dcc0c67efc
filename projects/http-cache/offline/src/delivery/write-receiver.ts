import type { HttpEvent, HttpHandlerFn, HttpRequest } from '@angular/common/http';
import { inject, Injectable, NgZone, untracked } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { AsyncSubject, Observable } from 'rxjs';
import { cannotOvertake, outboxFull, warnOfMissingScope } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { Queue } from '../queue/queue';
import { snapshotBody } from '../record/body';
import { randomId, withIdempotencyKey } from '../record/idempotency-key';
import { storeRequest } from '../record/stored-request';
import type { Content } from '../record/write';
import { type Caller, Callers, conclude, STALL_LIMIT, tell } from './callers';
import { OutboxSender } from './outbox-sender';
import { sendFor } from './send';

/** Stores new writes in the order of the calls, and hands them to the sender. */
@Injectable()
export class WriteReceiver {
  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #callers = inject(Callers);
  readonly #sender = inject(OutboxSender);
  #lastStored = Promise.resolve();

  /** Resolves once the writes made so far are stored or refused. */
  settled(): Promise<void> {
    return this.#lastStored;
  }

  accept(original: HttpRequest<unknown>, next: HttpHandlerFn): Observable<HttpEvent<unknown>> {
    // Asked once: if the caller retries, the request still carries this user's credentials.
    const scope = this.#context.cache.scope();
    if (scope === null && core.hasCredentials(original)) {
      if (ngDevMode) warnOfMissingScope();
      return next(original);
    }

    // An interceptor that subscribes again, say after a timeout, repeats the write and its key.
    const request = withIdempotencyKey(original, this.#settings.idempotencyOrigins);
    return new Observable((subscriber) => {
      const { zone } = this.#context.cache;
      const observer = NgZone.isInAngularZone() ? core.inZone(zone, subscriber) : subscriber;
      const hasLeft = (): boolean => subscriber.closed;
      const caller: Caller = {
        scope,
        request,
        next,
        observer,
        hasLeft,
        outcome: new AsyncSubject(),
      };
      core.marksOf(request.context).onOutbox?.(caller.outcome);
      untracked(() => this.#context.inBackground(() => this.#enqueue(randomId(), caller)));
    });
  }

  /** Captures at once all that could change while the write waits to be stored. */
  #enqueue(id: string, caller: Caller): void {
    const { scope, request } = caller;
    const { body, attachment } = snapshotBody(request);
    const content: Content = {
      scope,
      createdAt: Date.now(),
      request: storeRequest(request, body, this.#settings.headers),
      invalidates: core.marksOf(request.context).invalidates ?? [],
    };
    const ciphers = this.#queue.ciphers();
    ciphers.catch(() => undefined); // It is awaited when the write is stored.

    const store = async (): Promise<void> =>
      this.#queue.add(id, content, attachment, await ciphers);
    this.#lastStored = this.#lastStored
      .then(() => this.#storeOrSend(id, caller, store))
      .catch((error: unknown) => this.#refuse(caller, error));
  }

  async #storeOrSend(id: string, caller: Caller, store: () => Promise<void>): Promise<void> {
    const { maxEntries } = this.#settings;
    const isFull = (): boolean => this.#queue.count(caller.scope) >= maxEntries;
    try {
      // Another tab may have made room without this one hearing of it.
      if (!this.#queue.isLoaded || isFull()) await this.#queue.sync();
    } catch (error) {
      return this.#sendUnstored(caller, error);
    }
    if (isFull()) throw outboxFull(maxEntries);

    try {
      await store();
    } catch (error) {
      return this.#sendUnstored(caller, error);
    }
    this.#callers.add(id, caller);
    this.#sender.noteNewWrite();
  }

  /** The caller gets the real outcome. The write still keeps its place, or is not sent at all. */
  async #sendUnstored(caller: Caller, cause: unknown): Promise<void> {
    const { scope, request } = caller;
    this.#context.report(cause);
    if (caller.hasLeft()) conclude(caller.outcome, 'dropped');
    await this.#context.waitFor(this.#sender.resume(), STALL_LIMIT);
    const isBehind = this.#queue.next(scope) || this.#queue.isLockedOver(scope);
    if (isBehind || !this.#context.isCurrent(scope)) throw cannotOvertake(cause);

    const answer = await sendFor(caller, request, this.#context.destroyed);
    conclude(caller.outcome, answer.verdict === 'delivered' ? 'delivered' : 'dropped');
    if (!answer.response) throw answer.error ?? cause;
    tell(caller, answer);
  }

  #refuse(caller: Caller, error: unknown): void {
    conclude(caller.outcome, 'dropped');
    if (caller.hasLeft()) this.#context.report(error);
    else caller.observer.error(error);
  }
}
