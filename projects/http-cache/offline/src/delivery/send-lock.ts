import { inject, Injectable } from '@angular/core';
import { ɵrequestLock as requestLock, ɵsharesDevice as sharesDevice } from 'ngx-http-cache/storage';
import { OutboxContext } from '../common/outbox-context';
import { Connection } from '../queue/connection';
import { randomId } from '../record/idempotency-key';

const LEASE = 'lease';
const LEASE_TIME = 5000;
const RENEWAL_INTERVAL = 1000;
const POLL_INTERVAL = 200;

interface Lease {
  readonly holder: string;
  readonly until: number;
}

/** Sends one write, and tells whether to go on. A tab that was halted may no longer hold the lock. */
type Step = (holdsLock: () => Promise<boolean>) => Promise<boolean>;

/** Lets one tab send at a time: by a Web Lock, or where there are none, by a stored lease. */
@Injectable()
export class SendLock {
  readonly #context = inject(OutboxContext);
  readonly #connection = inject(Connection);
  readonly #holder = randomId();
  #claimedAt = 0;

  /** Waits for the lock, and holds it for as long as the step asks to be repeated. */
  async hold(scope: string | null, step: Step): Promise<void> {
    const { cache, name, destroyed } = this.#context;
    if (!sharesDevice(cache.injector)) {
      while (await this.#context.inBackground(() => step(async () => true)));
      return;
    }
    const lock = requestLock(cache.zone, JSON.stringify([name, scope]));
    const waiting = destroyed.subscribe(lock.release);
    const outcome = await lock.outcome;
    waiting.unsubscribe();
    try {
      if (this.#context.isDestroyed) return;
      if (outcome !== 'granted') return await this.#underLease(step);
      const isHeld = (): Promise<boolean> => lock.isHeld();
      while ((await isHeld()) && (await this.#context.inBackground(() => step(isHeld))));
    } finally {
      lock.release();
    }
  }

  async #underLease(step: Step): Promise<void> {
    const renewal = setInterval(() => this.#renew(), RENEWAL_INTERVAL);
    try {
      // Asked before each write, since a tab that was frozen may have lost the lease meanwhile.
      while ((await this.#awaitLease()) && (await step(() => this.#holdsLease())));
    } finally {
      clearInterval(renewal);
      await this.#connection.transact('readwrite', LEASE, (lease, store) => {
        if (this.#isOurs(lease)) store.delete(LEASE);
      });
    }
  }

  async #awaitLease(): Promise<boolean> {
    while (!this.#context.isDestroyed) {
      if (await this.#claimIf((lease) => this.#isOurs(lease) || !isRunning(lease))) return true;
      await new Promise<void>((resolve) => this.#context.after(POLL_INTERVAL, resolve));
    }
    return false;
  }

  #renew(): void {
    this.#claimIf((lease) => this.#isOurs(lease)).catch(this.#context.report);
  }

  async #holdsLease(): Promise<boolean> {
    const isRecent = Math.abs(Date.now() - this.#claimedAt) < LEASE_TIME / 2;
    return isRecent || this.#claimIf((lease) => this.#isOurs(lease)).catch(() => false);
  }

  async #claimIf(isFree: (lease: unknown) => boolean): Promise<boolean> {
    const start = Date.now();
    const isClaimed = await this.#connection.transact('readwrite', LEASE, (lease, store) => {
      if (!isFree(lease)) return false;
      store.put({ holder: this.#holder, until: Date.now() + LEASE_TIME } satisfies Lease, LEASE);
      // It then ends even if the page halts, and holds up no other tab.
      store.transaction.commit();
      return true;
    });
    this.#claimedAt = isClaimed ? start : 0;
    return isClaimed;
  }

  #isOurs(lease: unknown): boolean {
    return (lease as Lease | undefined)?.holder === this.#holder;
  }
}

/** One that ends too far ahead dates from before the clock was set back. */
function isRunning(lease: unknown): boolean {
  const left = ((lease as Lease | undefined)?.until ?? 0) - Date.now();
  return left > 0 && left <= LEASE_TIME;
}
