import type { HttpContext } from '@angular/common/http';
import { marksOf,withMarks } from '../model/marks';
import type { CacheOptions } from '../model/options';
import { type CacheTarget,toSelectors } from '../model/target';
import { validateOptions } from '../model/validate';

/**
 * Marks a request as cached.
 *
 * @example
 * http.get('/api/todos', { context: withCache({ ttl: 30_000, bucket: 'todos' }) });
 */
export function withCache(options: CacheOptions = {}): HttpContext {
  validateOptions(options);
  return withMarks(options.context, { options: Object.assign({}, options) });
}

/**
 * Deletes the target when a write succeeds, before its caller hears of it.
 *
 * @example
 * http.post('/api/todos', todo, { context: withInvalidation({ bucket: 'todos' }) });
 */
export function withInvalidation(target: CacheTarget, context?: HttpContext): HttpContext {
  const earlier = marksOf(context).invalidates ?? [];
  return withMarks(context, { invalidates: [...earlier, ...toSelectors(target)] });
}
