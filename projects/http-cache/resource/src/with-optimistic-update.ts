import {
  type HttpContext,
  HttpErrorResponse,
  type HttpEvent,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import { inject } from '@angular/core';
import {
  type CacheTarget,
  withInvalidation,
  ɵCACHE as CACHE,
  ɵmarksOf as marksOf,
  ɵQueuedResponse as QueuedResponse,
  type ɵSelector as Selector,
  ɵtoSelectors as toSelectors,
  ɵwithMarks as withMarks,
} from 'ngx-http-cache';
import { defer, tap } from 'rxjs';
import { invalidArgument } from './errors';
import { updatesOf } from './optimistic-updates';
import { userOf } from './user';

/**
 * Shows the effect of a write at once, and takes it back if the write fails or is cancelled. When
 * the write succeeds, the key is invalidated, so that the server's version takes over.
 *
 * @param key The entries to change: a key, or any other target.
 * @param update Gives the new body from a copy of the cached one. It runs on every read while the
 * write is under way, so it should have no side effects.
 * @param context A context whose values are carried over. It is not changed.
 *
 * @example
 * http.post('/api/todos', todo, {
 *   context: withOptimisticUpdate<Todo[]>('/api/todos', (todos) => [...todos, todo]),
 * });
 */
export function withOptimisticUpdate<T>(
  key: CacheTarget,
  update: (body: T) => T,
  context?: HttpContext,
): HttpContext {
  if (typeof update !== 'function') {
    throw invalidArgument('update', ngDevMode && 'a function from the cached body to the new one');
  }
  const step = optimisticStep(toSelectors(key), (body) => update(body as T));
  // Outermost, so that it sees an outbox's answer and runs once however often that sends.
  const steps = [step, ...(marksOf(context).steps ?? [])];
  return withInvalidation(key, withMarks(context, { steps }));
}

function optimisticStep(
  selectors: readonly Selector[],
  change: (body: unknown) => unknown,
): HttpInterceptorFn {
  return (request, next) => {
    const cache = inject(CACHE);
    const updates = updatesOf(cache);
    const user = userOf(request, cache.scope());
    const events = next(request);

    return defer(() => {
      const update = updates.begin({ selectors, user, change });
      const withdraw = (): void => updates.end(update, 'withdrawn');
      let isAnswered = false;
      let isQueued = false;

      const confirm = (): void => {
        // The write has invalidated the key already, unless another tab delivered it. But an entry
        // that came since has the change in it, and was shown with the update on top.
        if (isQueued || selectors.some((selector) => cache.memory.select(selector).length)) {
          void cache.invalidate(selectors);
        }
        updates.end(update, 'confirmed');
      };
      const settle = (outcome: unknown): void => {
        if (outcome instanceof QueuedResponse) {
          isAnswered = isQueued = true;
          outcome.outcome.subscribe((fate) => (fate === 'delivered' ? confirm() : withdraw()));
        } else if (outcome instanceof HttpResponse || outcome instanceof HttpErrorResponse) {
          isAnswered = true;
          // An error with a 2xx status is a write that succeeded with a body that does not parse.
          if (outcome.status >= 200 && outcome.status < 300) confirm();
          else withdraw();
        }
      };
      const finalize = (): void => {
        if (!isAnswered) settle(cache.hooks.leftInOutbox?.(request));
        if (!isAnswered) withdraw();
      };
      return events.pipe(tap<HttpEvent<unknown>>({ next: settle, error: settle, finalize }));
    });
  };
}
