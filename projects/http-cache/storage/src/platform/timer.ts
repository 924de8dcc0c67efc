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

const SILENCE_STEPS = 10;

/**
 * A timer for the wait for an answer. It counts only time in which the page could have heard one,
 * so a busy main thread, a dialog or a frozen page does not use the limit up.
 *
 * The limit passes in ten steps. One that ends late does not count, since the answer may be queued
 * right behind it. Several in a row do, or a hidden tab, whose timers are all late, would wait for ever.
 */
export function limitSilence(zone: NgZone, limit: number, giveUp: () => void): () => void {
  const step = limit / SILENCE_STEPS;
  let cancel: () => void;
  const count = (stepsLeft: number, wasLate?: boolean): void => {
    if (!stepsLeft) return giveUp();
    const start = performance.now();
    cancel = startTimer(zone, step, () => {
      const isLate = performance.now() - start > 2 * step;
      count(isLate && !wasLate ? stepsLeft : stepsLeft - 1, isLate);
    });
  };
  count(SILENCE_STEPS);
  return () => cancel();
}
