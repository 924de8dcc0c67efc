import type { NgZone } from '@angular/core';
import { LockWatch } from './lock-watch';
import { watchPage } from './page-lifecycle';

/**
 * A request for a Web Lock that no tab can keep from the others for good. A page that is frozen or
 * left lets go of it, and a holder that is halted, as in a dialog, is taken over.
 */
export class LockRequest {
  /** Never rejects. It is `'unavailable'` without Web Locks, and after an early `release`. */
  readonly outcome: Promise<'granted' | 'unavailable'>;
  /** Resolves once the page runs and knows that the lock was taken from it. Ask anew to go on. */
  readonly lost: Promise<void>;
  readonly #zone: NgZone;
  readonly #name: string;
  readonly #patience: number;
  readonly #stopWatching: () => void;
  #settle!: (outcome: 'granted' | 'unavailable') => void;
  #announceLoss!: () => void;
  /** Aborting it gives the lock back, or withdraws the request. */
  #attempt?: AbortController;
  #grantedAt?: number;

  constructor(zone: NgZone, name: string, patience: number) {
    this.#zone = zone;
    this.#name = name;
    this.#patience = patience;
    this.outcome = new Promise((resolve) => (this.#settle = resolve));
    this.lost = new Promise((resolve) => (this.#announceLoss = resolve));
    this.#stopWatching = zone.runOutsideAngular(() =>
      watchPage(
        () => this.#attempt?.abort(),
        () => this.#wake(),
      ),
    );
    void this.#ask();
  }

  /** Gives the lock back, or stops waiting for it. */
  readonly release = (): void => {
    this.#stopWatching();
    this.#attempt?.abort();
    this.#settle('unavailable');
  };

  /** Ask right before each step that needs the lock: `lost` may be queued behind other news. */
  async isHeld(): Promise<boolean> {
    if (this.#grantedAt === undefined) return false;
    const mayBeLost =
      this.#attempt!.signal.aborted || Math.abs(Date.now() - this.#grantedAt) > this.#patience / 2;
    // The answer comes after the news of a takeover, and not before a frozen page runs again.
    if (mayBeLost) await navigator.locks.query().catch(() => undefined);
    return !this.#attempt!.signal.aborted;
  }

  async #ask(): Promise<void> {
    const { signal } = (this.#attempt = new AbortController());
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve));
    try {
      const held = navigator.locks.request(this.#name, { signal }, () => {
        if (signal.aborted) return undefined;
        this.#grantedAt = Date.now();
        watch.hold();
        this.#settle('granted');
        return ended;
      });
      const watch = new LockWatch(this.#zone, this.#name, this.#patience, signal);
      await held;
    } catch {
      // It was withdrawn, refused or taken over.
      if (!signal.aborted) this.#end();
    }
  }

  #wake(): void {
    if (!this.#attempt?.signal.aborted) return;
    if (this.#grantedAt === undefined) void this.#ask();
    else this.#end();
  }

  #end(): void {
    this.release();
    if (this.#grantedAt !== undefined) this.#announceLoss();
  }
}

/** Asks for a Web Lock. Its holder is taken over once it has not answered for `patience`. */
export function requestLock(zone: NgZone, name: string, patience = 12_000): LockRequest {
  return new LockRequest(zone, name, patience);
}
