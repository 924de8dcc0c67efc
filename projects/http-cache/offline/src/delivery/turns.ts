import { inject, Injectable } from '@angular/core';
import { Host } from '../host';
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

/** Sends one write, and tells whether to go on. */
type Step = () => Promise<boolean>;

/** Lets one tab send at a time: by a Web Lock, or where there are none, by a stored lease. */
@Injectable()
export class Turns {
  readonly #host = inject(Host);
  readonly #connection = inject(Connection);
  readonly #holder = randomId();

  /** Waits for this tab's turn, and keeps it for as long as the step asks to be repeated. */
  async take(scope: string | null, step: Step): Promise<void> {
    if (!(await this.#underLock(scope, step)) && !this.#host.isDestroyed) {
      await this.#underLease(step);
    }
  }

  /** False if no lock was granted. */
  async #underLock(scope: string | null, step: Step): Promise<boolean> {
    const waiting = new AbortController();
    const subscription = this.#host.destroyed.subscribe(() => waiting.abort());
    let isGranted = false;
    try {
      const name = JSON.stringify([this.#host.name, scope]);
      await navigator.locks?.request(name, { signal: waiting.signal }, async () => {
        isGranted = true;
        while (await this.#host.inBackground(step));
      });
    } catch (error) {
      if (isGranted) throw error;
    } finally {
      subscription.unsubscribe();
    }
    return isGranted;
  }

  async #underLease(step: Step): Promise<void> {
    const renewal = setInterval(() => this.#renew(), RENEWAL_INTERVAL);
    try {
      // Asked before each write, since a tab that was frozen may have lost the lease meanwhile.
      while ((await this.#awaitLease()) && (await step()));
    } finally {
      clearInterval(renewal);
      await this.#connection.transact('readwrite', LEASE, (lease, store) => {
        if (this.#isOurs(lease)) store.delete(LEASE);
      });
    }
  }

  async #awaitLease(): Promise<boolean> {
    while (!this.#host.isDestroyed) {
      if (await this.#claimIf((lease) => this.#isOurs(lease) || !isRunning(lease))) return true;
      await new Promise<void>((resolve) => this.#host.after(POLL_INTERVAL, resolve));
    }
    return false;
  }

  #renew(): void {
    this.#claimIf((lease) => this.#isOurs(lease)).catch(this.#host.report);
  }

  #claimIf(isFree: (lease: unknown) => boolean): Promise<boolean> {
    return this.#connection.transact('readwrite', LEASE, (lease, store) => {
      if (!isFree(lease)) return false;
      store.put({ holder: this.#holder, until: Date.now() + LEASE_TIME } satisfies Lease, LEASE);
      return true;
    });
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
