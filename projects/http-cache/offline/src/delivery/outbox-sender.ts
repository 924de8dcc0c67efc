import { inject, Injectable } from '@angular/core';
import { OutboxContext } from '../common/outbox-context';
import { SETTINGS } from '../common/options';
import { Queue } from '../queue/queue';
import type { Write } from '../record/write';
import { type Answer, statusOf } from './answer';
import { Attempts } from './attempts';
import { backoff } from './backoff';
import { Callers } from './callers';
import { Results } from './results';
import { Schedule } from './schedule';
import { SendLock } from './send-lock';

/** Sends the writes of the current scope, oldest first, until none is left or one has to wait. */
@Injectable()
export class OutboxSender {
  readonly #context = inject(OutboxContext);
  readonly #settings = inject(SETTINGS);
  readonly #queue = inject(Queue);
  readonly #lock = inject(SendLock);
  readonly #attempts = inject(Attempts);
  readonly #callers = inject(Callers);
  readonly #results = inject(Results);
  readonly #schedule = new Schedule();
  #round?: Promise<void>;
  #isWanted = false;
  /** Interruptions in a row that count against no write: no connection, no storage or no secret. */
  #interruptions = 0;
  #stopTimer?: () => void;

  constructor() {
    this.#context.destroyed.subscribe(() => this.#setTimer(Infinity));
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

  flush(): Promise<void> {
    this.#schedule.flush();
    return this.sendDue();
  }

  /** A new write shows that the user is there, perhaps with a new token. */
  noteNewWrite(): void {
    void (this.#schedule.isPaused ? this.resume() : this.sendDue());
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
        this.#callers.release();
        this.#setTimer(this.#noteInterruption());
      }
    }
    this.#schedule.endFlush();
    this.#round = undefined;
  }

  async #drain(): Promise<void> {
    if (!this.#context.isDestroyed) await this.#queue.sync();
    if (this.#context.isDestroyed) return this.#callers.release();

    const scope = this.#context.cache.scope();
    this.#results.catchUp(scope);
    this.#callers.release((caller) => caller.scope !== scope);
    const write = this.#queue.next(scope);
    const delay = write && this.#schedule.delayOf(write);
    if (delay === 0) {
      this.#setTimer(Infinity);
      await this.#lock.hold(scope, () => this.#sendNext(scope));
      this.#isWanted = true;
      return;
    }

    this.#callers.release();
    // A secret that is no signal arrives unannounced, so a locked outbox keeps asking.
    if (this.#queue.isLockedOver(scope)) return this.#setTimer(this.#noteInterruption());
    if (!write) this.#interruptions = 0;
    this.#setTimer(delay ?? Infinity);
  }

  async #sendNext(scope: string | null): Promise<boolean> {
    // Read again under the lock: another tab may have sent it all. This commits our removals too.
    await this.#queue.sync();
    const write = this.#context.isCurrent(scope) && this.#queue.next(scope);
    if (!write || this.#schedule.delayOf(write) > 0) return false;

    this.#schedule.begin(write);
    const answer = await this.#attempts.make(write);
    if (answer) await this.#follow(write, answer);
    return true;
  }

  async #follow(write: Write, answer: Answer): Promise<void> {
    const { verdict, error } = answer;
    if (verdict !== 'offline') this.#interruptions = 0;
    if (verdict === 'delivered') return this.#results.deliver(write, answer);
    if (this.#context.isDestroyed) return;
    if (!this.#queue.get(write.id)) return this.#results.abandon(write, answer);
    if (verdict === 'offline') return this.#schedule.hold(write, this.#noteInterruption(error));
    if (verdict === 'unauthorized') return this.#schedule.hold(write, Infinity);

    const attempts = write.progress.attempts + 1;
    if (verdict === 'rejected' || attempts >= this.#settings.maxAttempts) {
      return this.#results.fail(write, answer);
    }
    const retryAt = Date.now() + backoff(this.#settings.retryDelay, attempts, error);
    const status = statusOf(error);
    return this.#queue.update(write.id, (progress) => ({ ...progress, attempts, retryAt, status }));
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
