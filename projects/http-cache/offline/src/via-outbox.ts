import type { HttpContext, HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { ɵCACHE as CACHE, ɵcore as core } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { warnOfMissingFeature } from './common/errors';
import { IS_REPLAY } from './delivery/send';
import { WriteReceiver } from './delivery/write-receiver';

const outboxInterceptor: HttpInterceptorFn = (request, next) => {
  const { method, context } = request;
  const isRead = !core.isWrite(method, core.marksOf(context).options);
  // An interceptor that marks every write marks a replay too, which must not queue behind itself.
  if (isRead || context.has(IS_REPLAY) || !isBrowser()) return next(request);

  // A route with a cache of its own has its own scope, so the outbox of its parent will not do.
  const receiver = inject(CACHE).injector.get(WriteReceiver, null, { self: true });
  if (receiver) return receiver.accept(request, next);
  if (ngDevMode) warnOfMissingFeature();
  return next(request);
};

/**
 * Marks a write to be stored before it is sent, and sent again until the server answers for good.
 * If it has to wait, its caller gets a 202 with no body, whose `cacheInfo` says `'queued'`.
 *
 * @param context A context whose values are carried over; it is not changed.
 *
 * @example
 * http.post('/api/todos', todo, { context: viaOutbox(withInvalidation({ bucket: 'todos' })) });
 */
export function viaOutbox(context?: HttpContext): HttpContext {
  const others =
    core
      .marksOf(context)
      .interceptors?.filter((interceptor) => interceptor !== outboxInterceptor) ?? [];
  return core.withMarks(context, { interceptors: [...others, outboxInterceptor] });
}
