import { inject, Injectable, signal } from '@angular/core';
import { OutboxContext } from '../common/outbox-context';
import { SETTINGS } from '../common/options';
import { Queue } from '../queue/queue';
import { afterAttempt, type Progress, UNTRIED, type Write } from '../record/write';
import { errorOf, mayBeApplied, statusOf, timedOut } from './answer';
import { type AttemptResult, Attempts } from './attempts';
import { backoff } from './backoff';
import { Callers } from './callers';
import { Reachability } from './reachability';
import { Results } from './results';
import { Schedule } from './schedule';
import { SendLock } from './send-lock';

/** Sends the writes of the current scope, oldest first, until none is left or one has to wait. */
@Injectable()
export class OutboxSender {
  /** What becomes of the next write, if there is one. */
  readonly activity = signal<'sending' | 'waiting' | 'paused'>('sending');

  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #lock = inject(SendLock);
  readonly #attempts = inject(Attempts);
  readonly #callers = inject(Callers);
  readonly #results = inject(Results);
  readonly #reachability = inject(Reachability);
  readonly #schedule = new Schedule();
  #round?: Promise<void>;
  #isWanted = false;
  /** Interruptions in a row that count against no write: no connection, no storage or no secret. */
  #interruptions = 0;
  #stopTimer?: () => void;

  constructor() {
    this.#context.destroyed.subscribe(() => this.#setTimer(Infinity));
    this.#queue.ended.subscribe(({ write, outcome }) => {
      if (outcome === 'superseded') this.#schedule.passHoldOn(write.id);
    });
  }

  /** Resolves once this tab has stopped sending. Unlike `sendDue`, it starts nothing. */
  get round(): Promise<void> | undefined {
    return this.#round;
  }

  /** Sends what is due. Resolves once the queue is drained or blocked, and never rejects. */
  sendDue(): Promise<void> {
    this.#isWanted = true;
    return (this.#round ??= this.#context.inBackground(() => this.#run()));
  }

  /** The connection or the credentials may be back. A backoff that the server caused stands. */
  resume(): Promise<void> {
    this.#schedule.resume();
    return this.sendDue();
  }

  /** The app has started, or has another user or secret. That also ends a pause at a login page. */
  restart(): Promise<void> {
    this.#schedule.exempt('pause');
    return this.resume();
  }

  flush(): Promise<void> {
    this.#schedule.exempt('all');
    return this.sendDue();
  }

  /**
   * A write made during a pause shows that the user is there, perhaps with a new token. Call it as
   * the write is made: one that an attempt has caused, such as a log of its 401, must not repeat it.
   */
  noteNewWrite(): void {
    if (this.#schedule.isUnauthorized) this.#schedule.resume();
  }

  async #run(): Promise<void> {
    // Starting later lets `sendDue` note the round, and keeps the caller's reactive context out of it.
    await Promise.resolve();
    while (this.#isWanted) {
      this.#isWanted = false;
      try {
        await this.#drain();
      } catch (error) {
        this.#context.report(error);
        this.activity.set('waiting');
        this.#callers.release();
        this.#setTimer(this.#noteInterruption());
      }
    }
    // A queue that could not be opened has yet to have its turn.
    if (this.#queue.isLoaded && !this.#queue.isLocked) this.#schedule.endExemption();
    this.#round = undefined;
  }

  async #drain(): Promise<void> {
    if (!this.#context.isDestroyed) await this.#queue.sync();
    if (this.#context.isDestroyed) return this.#callers.release();

    const scope = this.#context.cache.scope();
    this.#results.catchUp(scope);
    this.#callers.release((caller) => caller.scope !== scope);
    const write = this.#queue.next(scope);
    const delay = write && this.#schedule.delayOf(write.id, write.progress);
    this.activity.set(!delay ? 'sending' : delay < Infinity ? 'waiting' : 'paused');
    if (delay === 0) {
      this.#setTimer(Infinity);
      await this.#lock.hold(scope, (holdsLock) => this.#sendNext(scope, holdsLock));
      this.#isWanted = true;
      return;
    }

    this.#callers.release();
    // A secret that is no signal arrives unannounced, so a locked outbox keeps asking.
    if (this.#queue.isLockedOver(scope)) return this.#setTimer(this.#noteInterruption());
    if (!write) this.#endInterruptions();
    this.#setTimer(delay ?? Infinity);
  }

  async #sendNext(scope: string | null, holdsLock: () => Promise<boolean>): Promise<boolean> {
    const write = await this.#claimNext(scope);
    if (!write) return false;

    const { id } = write;
    this.#schedule.begin(id);
    const headStart = this.#attempts.takeHeadStart(id);
    const before = headStart ? { ...write, progress: UNTRIED } : write;
    const result = await (headStart
      ? this.#callers.whileSending(id, () => headStart)
      : (this.#results.takeDelivery(id) ?? this.#attempts.make(write, holdsLock)));

    // Another tab may be sending by now. Only a delivery is still news then.
    const mayDecide = result.verdict === 'delivered' || (await holdsLock());
    if (!this.#queue.get(id)) this.#results.abandon(write, result);
    else if (mayDecide) await this.#follow(before, result);
    // A head start has passed no interceptor that could renew a token.
    if (headStart && result.verdict === 'unauthorized') this.#schedule.resume();
    return true;
  }

  /**
   * Marks the next write as under way if it is due, and gives it with the progress from before. The
   * same transaction commits our removals and reads what other tabs have done.
   */
  async #claimNext(scope: string | null): Promise<Write | undefined> {
    const isDue = (id: string, progress: Progress): boolean =>
      !progress.failed && this.#schedule.delayOf(id, progress) === 0;
    const write = this.#context.isCurrent(scope) && this.#queue.next(scope);
    if (!write || !isDue(write.id, write.progress)) return void (await this.#queue.sync());

    const { id } = write;
    const progress = await this.#queue.beginAttempt(id, (stored) => isDue(id, stored));
    if (!progress) return undefined;
    if (this.#queue.next(scope)?.id === id) return { ...write, progress };
    // An older write has been retried meanwhile.
    return void (await this.#queue.update(id, () => progress));
  }

  async #follow(write: Write, result: AttemptResult): Promise<void> {
    const { verdict } = result;
    if (verdict !== 'offline') this.#endInterruptions();
    if (verdict === 'delivered') return this.#results.deliver(write, result);
    if (this.#context.isDestroyed) return;

    const { id } = write;
    let progress = afterAttempt(write.progress, mayBeApplied(result));
    if (this.#counts(write, result)) {
      progress = { ...progress, attempts: progress.attempts + 1, status: statusOf(result) };
      if (verdict === 'rejected' || progress.attempts >= this.#settings.maxAttempts) {
        return this.#results.fail(write, progress, {
          ...result,
          error: errorOf(result) ?? timedOut(write.request.url),
        });
      }
    }

    const error = errorOf(result);
    if (verdict === 'offline') this.#schedule.hold(id, this.#noteInterruption(error));
    if (verdict === 'unauthorized') this.#schedule.hold(id, Infinity);
    if (verdict === 'loginPage') progress = { ...progress, isPaused: true };
    if (verdict === 'deferred') {
      const delay = backoff(this.#settings.retryDelay, progress.attempts, error);
      progress = { ...progress, retryAt: Date.now() + delay };
    }
    await this.#queue.update(id, () => progress);
  }

  /** Whether an attempt that was no delivery brings its write closer to `failed`. */
  #counts({ id, scope, request, progress }: Write, { verdict, finalUrl }: AttemptResult): boolean {
    if (verdict === 'loginPage') return !!progress.isPaused;
    if (verdict !== 'offline') return verdict !== 'unauthorized';
    return (
      this.#reachability.noteSilence(id, finalUrl ?? request.url) && this.#context.isCurrent(scope)
    );
  }

  #endInterruptions(): void {
    this.#interruptions = 0;
    this.#reachability.stopWatching();
  }

  #noteInterruption(error?: unknown): number {
    return backoff(this.#settings.retryDelay, ++this.#interruptions, error);
  }

  #setTimer(delay: number): void {
    this.#stopTimer?.();
    if (this.#context.isDestroyed) return;
    this.#stopTimer = this.#context.after(delay, () => void this.resume());
  }
}
