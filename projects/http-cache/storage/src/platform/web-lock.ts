import type { NgZone } from '@angular/core';
import { startTimer } from './timer';

interface LockRequest {
  /** Never rejects. It is `'unavailable'` without Web Locks, and after an early `release`. */
  readonly outcome: Promise<'granted' | 'overdue' | 'unavailable'>;
  /** Gives the lock back, or stops waiting for it. */
  readonly release: () => void;
}

/** Asks for a Web Lock, and waits at most `limit` for it, since a frozen tab keeps its locks. */
export function requestLock(zone: NgZone, name: string, limit = Infinity): LockRequest {
  const request = new AbortController();
  const release = (): void => request.abort();
  const released = new Promise((resolve) => (request.signal.onabort = resolve));
  const outcome: LockRequest['outcome'] = new Promise((resolve) => {
    const stopTimer = startTimer(zone, limit, () => {
      resolve('overdue');
      release();
    });
    const end = (result: 'granted' | 'unavailable'): Promise<unknown> => {
      stopTimer();
      resolve(result);
      return released;
    };
    const ask = async (): Promise<unknown> =>
      navigator.locks.request(name, { signal: request.signal }, () => end('granted'));
    ask().catch(() => void end('unavailable'));
  });
  return { outcome, release };
}
