import { MAX_WAIT, type Progress } from './write';

/** Longer than a tab takes between two attempts, even a hidden one that is offline. */
const RESERVATION = 180_000;

/**
 * A tab on the first release would take a login page for a delivery, and it goes by `retryAt` alone.
 * So the stored `retryAt` lies ahead, which leaves the write to newer tabs for as long as one is open.
 */
export interface StoredProgress extends Progress {
  /** The true `retryAt`, unless an older tab has since stored another one than `until`. */
  readonly reserved?: { readonly until: number; readonly retryAt: number };
}

export function storeProgress(progress: Progress): StoredProgress {
  const { retryAt, isPaused } = progress;
  const now = Date.now();
  const wait = isPaused ? MAX_WAIT : Math.max(retryAt - now, 0) + RESERVATION;
  const until = now + Math.min(wait, MAX_WAIT);
  return { ...progress, retryAt: until, reserved: { until, retryAt } };
}

export function restoreProgress({ reserved, ...progress }: StoredProgress): Progress {
  return reserved?.until === progress.retryAt
    ? { ...progress, retryAt: reserved.retryAt }
    : progress;
}
