import {
  type HttpEvent,
  type HttpRequest,
  HttpResponse,
  HttpResponseBase,
} from '@angular/common/http';
import { defer, type MonoTypeOperatorFunction, tap } from 'rxjs';
import type { HttpEvents } from '../model/options';
import type { Selector } from '../model/target';
import { outcomeOf, UNCERTAIN_TIME } from '../model/write';
import type { CacheState } from './cache-state';
import { warnOfNearMisses } from './near-miss';

/** Calls `afterWrite` once for each subscription, before the caller hears of the answer. */
export function followWrite(
  cache: CacheState,
  request: HttpRequest<unknown>,
  events: HttpEvents,
): HttpEvents {
  return defer(() => {
    let hasEnded = false;
    const end = (answer?: unknown): void => {
      if (hasEnded) return;
      hasEnded = true;
      afterWrite(cache, request, answer);
    };
    const next = (event: unknown): unknown => event instanceof HttpResponse && end(event);
    return cache.steps
      .write(request, events)
      .pipe(tap<HttpEvent<unknown>>({ next, error: end, complete: end, unsubscribe: end }));
  });
}

/**
 * Invalidates what a write has made wrong, or may have.
 *
 * @param answer Its response or its error; `undefined` if it ended without either.
 * @param outcome Given, like `targets`, by the outbox, which knows more than the last answer shows.
 */
export function afterWrite(
  cache: CacheState,
  write: HttpRequest<unknown>,
  answer: unknown,
  outcome = outcomeOf(answer),
  targets = cache.steps.targetsOf(write),
): void {
  const { deleted, outdated } = cache.steps.effectsOf(targets, {
    request: write,
    outcome,
    answer: answer instanceof HttpResponseBase ? answer : undefined,
  });
  if (ngDevMode) warnOfNearMisses(cache.memory, cache.settings.withBase(deleted));
  const uncertainFor = outcome === 'unknown' ? UNCERTAIN_TIME : undefined;
  const invalidate = (selectors: readonly Selector[], kept: boolean): unknown =>
    selectors.length &&
    cache.invalidate({ selectors, reason: 'automatic', write, kept, uncertainFor });
  invalidate(deleted, false);
  invalidate(outdated, true);
}

/** For a read with `withInvalidation`. It changes nothing on the server, so only success counts. */
export function deleteOnSuccess(
  cache: CacheState,
  selectors: readonly Selector[],
): MonoTypeOperatorFunction<HttpEvent<unknown>> {
  return tap((event) => {
    if (event instanceof HttpResponse && event.ok)
      void cache.invalidate({ selectors, reason: 'automatic' });
  });
}
