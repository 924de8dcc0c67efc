import type { NgZone } from '@angular/core';
import { startTimer } from './timer';

type Outcome = 'granted' | 'overdue' | 'unavailable';

interface LockRequest {
  /** Never rejects. It is `'unavailable'` without Web Locks, and after an early `release`. */
  readonly outcome: Promise<Outcome>;
  /** Gives the lock back, or stops waiting for it. */
  readonly release: () => void;
}

/** Asks for a Web Lock, and waits at most `limit` for it, since a frozen tab keeps its locks. */
export function requestLock(zone: NgZone, name: string, limit = Infinity): LockRequest {
  const request = new AbortController();
  const { signal } = request;
  const release = (): void => request.abort();
  const stopTimer = startTimer(zone, limit, () => request.abort('overdue'));
  const outcome = new Promise<Outcome>((resolve, reject) => {
    const released = new Promise((end) => (signal.onabort = end));
    const hold = (): Promise<unknown> => {
      stopTimer();
      resolve('granted');
      return released;
    };
    navigator.locks.request(name, { signal }, hold).catch(reject);
  }).catch((): Outcome => {
    stopTimer();
    return signal.reason === 'overdue' ? 'overdue' : 'unavailable';
  });
  return { outcome, release };
}
