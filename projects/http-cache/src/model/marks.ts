import { HttpContext, HttpContextToken, type HttpInterceptorFn } from '@angular/common/http';
import type { CacheOptions } from './options';
import { validateOptions } from './validate';
import { type CacheTarget, type Selector, toSelectors } from './target';

/** What the helpers of this package have asked of a request. One token, so one lookup. */
export interface Marks {
  readonly options?: CacheOptions;
  /** Laid over `options`, which an interceptor may replace with a `withCache` of its own. */
  readonly overrides?: CacheOptions;
  /** Deleted when the request succeeds. */
  readonly invalidates?: readonly Selector[];
  /** Interceptors that features run at the cache's place in the chain, outermost first. */
  readonly steps?: readonly HttpInterceptorFn[];
}

const MARKS = /* @__PURE__ */ new HttpContextToken<Marks>(() => ({}));
const NO_MARKS: Marks = {};

export function marksOf(context: HttpContext | undefined): Marks {
  // `get` alone would write the default into a context that belongs to the caller.
  return context?.has(MARKS) ? context.get(MARKS) : NO_MARKS;
}

/** A copy of the context with other marks. Callers reuse contexts, so theirs is never changed. */
export function onlyMarks(context: HttpContext | undefined, marks: Marks): HttpContext {
  const copy = new HttpContext();
  if (context) for (const token of context.keys()) copy.set(token, context.get(token));
  return copy.set(MARKS, marks);
}

/** A copy of the context with more marks. */
export function withMarks(context: HttpContext | undefined, marks: Marks): HttpContext {
  return onlyMarks(context, context ? { ...marksOf(context), ...marks } : marks);
}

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
