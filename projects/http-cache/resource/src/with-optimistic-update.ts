import {
  type HttpContext,
  HttpErrorResponse,
  type HttpEvent,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import { inject } from '@angular/core';
import {
  ɵCACHE as CACHE,
  type CacheTarget,
  ɵcore as core,
  ɵupdatesOf as updatesOf,
  ɵuserOf as userOf,
} from 'ngx-http-cache';
import { defer, type Observable, tap } from 'rxjs';
import { checkArgument } from './view/errors';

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
  const expected = ngDevMode && 'a function from the cached body to the new one';
  checkArgument('update', update, typeof update === 'function', expected);
  const interceptor = optimisticInterceptor(core.toSelectors(key), (body) => update(body as T));
  // Outermost, so that it sees an outbox's answer and runs once however often that sends.
  const interceptors = [interceptor, ...(core.marksOf(context).interceptors ?? [])];
  // Not `withInvalidation`, which would say that the write changes nothing else.
  const invalidates = [...(core.marksOf(context).invalidates ?? []), ...core.toSelectors(key)];
  return core.withMarks(context, { interceptors, invalidates });
}

type Fate = Observable<'delivered' | 'dropped'>;

function optimisticInterceptor(
  selectors: readonly core.Selector[],
  change: (body: unknown) => unknown,
): HttpInterceptorFn {
  return (request, next) => {
    const cache = inject(CACHE);
    const updates = updatesOf(cache);
    const user = userOf(request, cache.scope(), cache.settings.vary);
    // The outbox calls this as the write is subscribed to, so it reaches the latest subscriber.
    let followFate: (fate: Fate) => void;
    const outer = core.marksOf(request.context).onOutbox;
    const onOutbox = (fate: Fate): void => {
      followFate(fate);
      outer?.(fate);
    };
    const events = next(request.clone({ context: core.withMarks(request.context, { onOutbox }) }));

    return defer(() => {
      const update = updates.begin({ selectors, user, change });
      const end = (isDone: boolean): void => {
        // The write has invalidated the key already. But an entry that came since has the change
        // in it, and was shown with the update on top.
        if (isDone && selectors.some((selector) => cache.memory.select(selector).length)) {
          void cache.invalidate({ selectors, reason: 'automatic' });
        }
        updates.end(update, isDone ? 'confirmed' : 'withdrawn');
      };

      // Once the outbox has the write, it alone tells the end: the caller may get a 202, or leave.
      let isInOutbox = false;
      followFate = (fate) => {
        isInOutbox = true;
        fate.subscribe((fate) => end(fate === 'delivered'));
      };
      const settle = (answer: unknown): void => {
        const isAnswer = answer instanceof HttpResponse || answer instanceof HttpErrorResponse;
        // An error with a 2xx status is a write that succeeded with a body that does not parse.
        if (isAnswer && !isInOutbox) end(answer.status >= 200 && answer.status < 300);
      };
      const finalize = (): void => void (isInOutbox || end(false));
      return events.pipe(tap<HttpEvent<unknown>>({ next: settle, error: settle, finalize }));
    });
  };
}
