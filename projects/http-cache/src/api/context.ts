import type { HttpContext } from '@angular/common/http';
import { ɵgiven as given } from 'ngx-http-cache/storage';
import { marksOf, withMarks } from '../model/marks';
import type { CacheOptions } from '../model/options';
import type { Nullable } from '../model/storage-types';
import { type CacheTarget, toSelectors } from '../model/target';
import { validateOptions } from '../model/validate';

/**
 * Marks a request as cached.
 *
 * @example
 * http.get('/api/todos', { context: withCache({ ttl: 30_000, bucket: 'todos' }) });
 */
export function withCache(options?: Nullable<CacheOptions> | null): HttpContext;
// The last signature is what `Parameters<typeof withCache>` gives, which must fit `CacheOptions`.
export function withCache(options?: CacheOptions): HttpContext;
export function withCache(cacheOptions?: Nullable<CacheOptions> | null): HttpContext {
  const options = given(cacheOptions);
  validateOptions(options);
  return withMarks(options.context, { options });
}

/**
 * Deletes the target when a write succeeds, before its caller hears of it. If the write may have
 * succeeded, or fails because our copy is wrong, the target is outdated.
 *
 * @example
 * http.post('/api/todos', todo, { context: withInvalidation({ bucket: 'todos' }) });
 */
export function withInvalidation(target: CacheTarget, context?: HttpContext): HttpContext {
  const earlier = marksOf(context).invalidates ?? [];
  return withMarks(context, {
    invalidates: [...earlier, ...toSelectors(target)],
    namesTargets: true,
  });
}
