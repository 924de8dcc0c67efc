import type { NgZone } from '@angular/core';

/** A longer delay overflows, and `setTimeout` fires at once. It is about 24 days. */
const MAX_DELAY = 0x7fff_ffff;

/**
 * Calls `action` after `delay`, or never for `Infinity`, and gives the function that cancels it.
 * Every time limit of the library is set here. The timer runs outside the Angular zone, so it
 * neither keeps the app unstable nor triggers change detection.
 */
export function startTimer(zone: NgZone, delay: number, action: () => void): () => void {
  const timer =
    delay < Infinity
      ? zone.runOutsideAngular(() => setTimeout(action, Math.min(delay, MAX_DELAY)))
      : undefined;
  return () => clearTimeout(timer);
}
