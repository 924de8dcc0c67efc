import {
  HttpErrorResponse,
  type HttpEvent,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { ɵcore as core, ɵupdatesOf as updatesOf } from 'ngx-http-cache';
import {
  catchError,
  concatAll,
  concatMap,
  defaultIfEmpty,
  defer,
  EMPTY,
  filter,
  firstValueFrom,
  map,
  type Observable,
  of,
  takeUntil,
  throwError,
  type Unsubscribable,
  using,
} from 'rxjs';
import { OutboxContext } from './common/outbox-context';
import { Optimistic } from './delivery/optimistic';
import { OutboxSender } from './delivery/outbox-sender';
import { Queue } from './queue/queue';

type HttpEvents = Observable<HttpEvent<unknown>>;

/** How long a read waits for the queue to load, or to be sent. Views catch up if it takes longer. */
export const WAIT_LIMIT = 2000;
/** How long a reply is held back for the sake of a newer one. */
const REPEAT_LIMIT = 10_000;

/** A 304 is a reply too. It is still an error here if `withHttpSemantics` is provided later. */
const isNotModified = (error: unknown): boolean =>
  error instanceof HttpErrorResponse && error.status === 304;

/** Puts other events in the place of the reply, which `replace` gets as a stream of its own. */
function mapReply(events: HttpEvents, replace: (reply: HttpEvents) => HttpEvents): HttpEvents {
  return events.pipe(
    map((event) => (event instanceof HttpResponse ? defer(() => replace(of(event))) : of(event))),
    catchError((error: unknown) => {
      if (!isNotModified(error)) throw error;
      return of(defer(() => replace(throwError(() => error))));
    }),
    // Last, so that a 304 among the new events is not taken for the reply.
    concatAll(),
  );
}

/**
 * Sends a read so that its reply has exactly the queued writes that have been delivered. A reply
 * that crosses a write may have its change already, and would get the optimistic update on top.
 *
 * So the read waits for the queue before it leaves and when its reply arrives, and it is repeated if
 * a delivery has overtaken it. If the repeat brings no newer word, the first reply stands.
 */
export class ReadBetweenWrites {
  readonly #context: OutboxContext;
  /** A caller's own `timeout` must not run out while its reply is held back. */
  readonly #deadline: number;
  #waitLeft = WAIT_LIMIT;
  /** A write to the address has succeeded since the request was made, or last sent. */
  #isOvertaken = false;

  constructor(
    private readonly cache: core.CacheState,
    private readonly read: core.Read,
    private readonly request: HttpRequest<unknown>,
    private readonly send: (request: HttpRequest<unknown>) => HttpEvents,
  ) {
    this.#context = cache.injector.get(OutboxContext);
    this.#deadline = performance.now() + (read.request.timeout || Infinity) / 2;
  }

  events(): HttpEvents {
    const first = defer(() => this.#afterSending(() => this.#leave()));
    const events = mapReply(first, (reply) =>
      this.#afterSending(() => (this.#mustRepeat() ? this.#repeat(reply) : reply)),
    );
    return using(
      () => this.#watchWrites(),
      () => events,
    );
  }

  /** The flight's address has the buckets that other readers gave the entry. */
  get #address(): core.Address {
    return this.read.flight!.address;
  }

  #watchWrites(): Unsubscribable {
    const updates = updatesOf(this.cache);
    return updates.stages.subscribe(([update, stage]) => {
      this.#isOvertaken ||= stage === 'confirmed' && updates.covers(update, this.#address);
    });
  }

  #leave(): HttpEvents {
    if (!this.#isOvertaken) return this.send(this.request);
    this.#isOvertaken = false;
    updatesOf(this.cache).lateRequests.next(this.#address);
    return this.send(core.pastBrowserCache(this.request, this.cache.injector));
  }

  /** After a change of user, the repeat would bring the new user's data. */
  #mustRepeat(): boolean {
    return this.#isOvertaken && this.#within(REPEAT_LIMIT) > 0 && this.read.isSameUser();
  }

  /** Only once, so that a stream of writes cannot keep a read from ending. */
  #repeat(first: HttpEvents): HttpEvents {
    const second = defer(() => this.#leave()).pipe(
      filter((event) => event instanceof HttpResponse),
      takeUntil(this.#context.silence(this.#within(REPEAT_LIMIT))),
      catchError((error: unknown) => {
        if (isNotModified(error) || core.isGone(this.cache, error, this.#address.key)) throw error;
        return EMPTY;
      }),
    );
    return mapReply(second, (reply) => this.#afterSending(() => reply)).pipe(
      defaultIfEmpty(undefined),
      concatMap((event) => (event ? of(event) : first)),
    );
  }

  #afterSending(proceed: () => HttpEvents): HttpEvents {
    const limit = this.#within(this.#waitLeft);
    if (!limit || !this.cache.injector.get(Optimistic).covers(this.#address)) return proceed();
    const start = performance.now();
    return this.#context.endOf(this.#whileSending(), limit).pipe(
      concatMap(() => {
        this.#waitLeft -= performance.now() - start;
        return proceed();
      }),
    );
  }

  /** Resolves once neither this tab nor another is sending the queue. */
  async #whileSending(): Promise<void> {
    const { injector } = this.cache;
    const queue = injector.get(Queue);
    // A reconnect may start this read just before it starts a round.
    await queue.sync();
    await injector.get(OutboxSender).round;
    await queue.sync();
    while (queue.next(this.cache.scope())?.progress.reach === 'sending') {
      await firstValueFrom(queue.synced);
    }
  }

  /** As much of a time as the caller's `timeout` leaves. */
  #within(time: number): number {
    return Math.max(Math.min(time, this.#deadline - performance.now()), 0);
  }
}
