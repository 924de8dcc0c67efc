import type { HttpEvent, HttpHandlerFn, HttpRequest } from '@angular/common/http';
import { inject, Injectable, NgZone, untracked } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { ɵsandbox as sandbox } from 'ngx-http-cache/storage';
import { AsyncSubject, defer, Observable } from 'rxjs';
import { cannotOvertake, outboxFull, warnOfMissingKey, warnOfMissingScope } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { originOf } from '../common/url';
import { isPageLeaving, PartingWrites } from '../queue/parting-writes';
import { type Ciphers, type NewWrite, Queue } from '../queue/queue';
import { sizeOf, snapshotBody } from '../record/body';
import { idempotencyKeyOf, randomId, withIdempotencyKey } from '../record/idempotency-key';
import { storeRequest } from '../record/stored-request';
import { draftOf, UNTRIED, type Write } from '../record/write';
import { type Answer, statusOf, verdictOf } from './answer';
import { KEEPALIVE_QUOTA, xsrfTokenOf } from './attempt';
import { Attempts } from './attempts';
import { type Caller, Callers, conclude, STALL_LIMIT, tell } from './callers';
import { OutboxSender } from './outbox-sender';
import { sendFor } from './send';
import { Superseding } from './superseding';
import { Targets } from './targets';

/** A write with all that was captured at the call. */
type Received = Pick<NewWrite, 'write' | 'attachment'>;

/** Stores new writes in the order of the calls, and hands them to the sender. */
@Injectable()
export class WriteReceiver {
  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #parting = inject(PartingWrites);
  readonly #targets = inject(Targets);
  readonly #superseding = inject(Superseding);
  readonly #attempts = inject(Attempts);
  readonly #callers = inject(Callers);
  readonly #sender = inject(OutboxSender);
  readonly #isInTest = !!sandbox();
  readonly #warnedOrigins = new Set<string | undefined>();
  #lastStored = Promise.resolve();
  /** How many writes are neither stored nor refused yet. */
  #unsettled = 0;

  get isSettled(): boolean {
    return !this.#unsettled;
  }

  /** Resolves once the writes made so far are stored or refused. */
  settled(): Promise<void> {
    return this.#lastStored;
  }

  /** Queues the writes that other pages made as they closed. */
  adoptPartingWrites(): void {
    for (const write of this.#parting.takeNew()) {
      const adopt = async (): Promise<void> => {
        await this.#queue.sync();
        await this.#queue.add(this.#plan({ write }), await this.#queue.ciphers());
        this.#parting.delete(write.id);
        this.#sender.noteNewWrite();
        void this.#sender.sendDue();
      };
      this.#inOrder(adopt, (error) => {
        this.#parting.giveBack(write.id);
        this.#context.report(error);
      });
    }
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
    if (ngDevMode && !idempotencyKeyOf(request)) {
      const origin = originOf(request.url);
      if (!this.#warnedOrigins.has(origin)) warnOfMissingKey(origin);
      this.#warnedOrigins.add(origin);
    }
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
      untracked(() => this.#context.inBackground(() => this.#enqueue(caller)));
    });
  }

  #enqueue(caller: Caller): void {
    // They are older, and one that came later could overwrite this write.
    this.adoptPartingWrites();
    this.#sender.noteNewWrite();
    let received: Received;
    try {
      received = this.#capture(caller);
    } catch (error) {
      return this.#refuse(caller, error);
    }
    const { write } = received;
    if (this.#getsHeadStart(caller)) {
      this.#attempts.giveHeadStart(write, caller);
      received = { ...received, write: { ...write, progress: { ...UNTRIED, reach: 'sending' } } };
    } else {
      this.#parting.watch(write);
    }
    const ciphers = this.#queue.ciphers();
    ciphers.catch(() => undefined); // It is awaited when the write is stored.

    this.#inOrder(
      () =>
        this.#storeOrSend(received, ciphers, caller).finally(() => {
          this.#parting.unwatch(write);
          this.#parting.delete(write.id);
        }),
      (error) => this.#refuse(caller, error),
    );
  }

  /** Takes at once all that could change while the write waits to be stored. */
  #capture({ scope, request }: Caller): Received {
    const { body, attachment } = snapshotBody(request);
    const stored = storeRequest(request, body, {
      listed: this.#settings.headers,
      vary: this.#context.cache.settings.vary ?? [],
      xsrfToken: xsrfTokenOf(this.#context),
    });
    const targets = this.#targets.capture(request, stored);
    const content = { scope, createdAt: Date.now(), request: stored, ...targets };
    return { write: draftOf(randomId(), content), attachment };
  }

  /** Whether a write is sent before it is stored, as a closing page and a test need. It overtakes none. */
  #getsHeadStart({ scope, request }: Caller): boolean {
    const isUrgent =
      this.#isInTest ||
      (request.keepalive &&
        isPageLeaving() &&
        navigator.onLine &&
        this.#queue.isLoaded &&
        sizeOf(request) <= KEEPALIVE_QUOTA);
    const hasRoom = this.#queue.count(scope) < this.#settings.maxEntries;
    return isUrgent && hasRoom && this.isSettled && !this.#isBehindOthers(scope);
  }

  #isBehindOthers(scope: string | null): boolean {
    return !!this.#queue.next(scope) || this.#queue.isLockedOver(scope);
  }

  #plan({ write, attachment }: Received): NewWrite {
    // A page that returns from the back/forward cache may find that the next one has taken it.
    const isWanted = (): boolean | undefined => this.#parting.isWanted(write.id);
    return { ...this.#superseding.plan(write), attachment, isWanted };
  }

  #inOrder(store: () => Promise<void>, onError: (error: unknown) => void): void {
    this.#unsettled++;
    this.#lastStored = this.#lastStored
      .then(store)
      .catch(onError)
      .finally(() => this.#unsettled--);
  }

  async #storeOrSend(received: Received, ciphers: Promise<Ciphers>, caller: Caller): Promise<void> {
    const { maxEntries, supersedes } = this.#settings;
    const { id, scope } = received.write;
    const room = (): number => maxEntries - this.#queue.count(scope);
    try {
      // Another tab may have made room, or a write to supersede, without this one hearing of it.
      if (!this.#queue.isLoaded || supersedes || room() <= 0) await this.#queue.sync();
    } catch (error) {
      return this.#sendUnstored(received.write, caller, error);
    }
    const planned = this.#plan(received);
    if (room() + planned.superseded.length <= 0) throw outboxFull(maxEntries);

    try {
      await this.#queue.add(planned, await ciphers);
    } catch (error) {
      return this.#sendUnstored(received.write, caller, error);
    }
    this.#callers.add(id, caller);
    const isTaken = !this.#queue.get(id) && planned.isWanted() !== undefined;
    if (isTaken) this.#callers.settle(id, 'delivered', undefined);
    void this.#sender.sendDue();
  }

  /** The caller gets the real outcome. The write still keeps its place, or is not sent at all. */
  async #sendUnstored(write: Write, caller: Caller, cause: unknown): Promise<void> {
    this.#parting.unwatch(write);
    this.#context.report(cause);
    if (caller.hasLeft()) conclude(caller.outcome, 'dropped');
    const answer = await (this.#endHeadStart(write) ?? this.#sendInTurn(caller, cause));
    conclude(caller.outcome, answer.verdict === 'delivered' ? 'delivered' : 'dropped');
    if (!answer.response) throw answer.error ?? cause;
    tell(caller, answer);
  }

  #endHeadStart(write: Write): Promise<Answer> | undefined {
    return this.#attempts.takeHeadStart(write.id)?.then((answer) => {
      this.#targets.settle(write, core.outcomeOf(answer.response ?? answer.error), answer);
      return answer;
    });
  }

  /** Sends the request as one that was never meant for the outbox. */
  async #sendInTurn(caller: Caller, cause: unknown): Promise<Answer> {
    const { scope, request, next } = caller;
    await this.#context.waitFor(this.#sender.resume(), STALL_LIMIT);
    if (this.#isBehindOthers(scope) || !this.#context.isCurrent(scope)) throw cannotOvertake(cause);
    const events = defer(() => next(request));
    return sendFor(caller, events, this.#context.destroyed, (reply) => ({
      ...reply,
      verdict: verdictOf(statusOf(reply)),
    }));
  }

  #refuse(caller: Caller, error: unknown): void {
    conclude(caller.outcome, 'dropped');
    if (caller.hasLeft()) this.#context.report(error);
    else caller.observer.error(error);
  }
}
