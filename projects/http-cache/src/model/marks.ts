import {
  HttpContext,
  HttpContextToken,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import type { Observable } from 'rxjs';
import type { CacheOptions, HttpEvents } from './options';
import type { Selector } from './target';

/** What the helpers of this package have asked of a request. One token, so one lookup. */
export interface Marks {
  readonly options?: CacheOptions;
  /** A view sends it. Given the options after rules and config, that decides how to `proceed`. */
  readonly view?: (
    request: HttpRequest<unknown>,
    options: CacheOptions | undefined,
    proceed: (request: HttpRequest<unknown>, options: CacheOptions | undefined) => HttpEvents,
  ) => HttpEvents;
  /** Deleted when the request succeeds. */
  readonly invalidates?: readonly Selector[];
  /** The app has said, with `withInvalidation`, all that the write changes. */
  readonly namesTargets?: boolean;
  /** It is an attempt of the outbox, which calls `afterWrite` itself when the write has ended. */
  readonly isQueued?: boolean;
  /** Interceptors that features run at the cache's place in the chain, outermost first. */
  readonly interceptors?: readonly HttpInterceptorFn[];
  /** Called as the outbox takes the write. `fate` gives one value, whether or not the caller stays. */
  readonly onOutbox?: (fate: Observable<'delivered' | 'dropped'>) => void;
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

const SAFE_METHODS = ['GET', 'HEAD', 'QUERY', 'OPTIONS', 'TRACE', 'JSONP'];

/** Whether a request may change something on the server. A POST with cache options is a read. */
export function isWrite(method: string, options: CacheOptions | undefined): boolean {
  return !SAFE_METHODS.includes(method) && !(options && method === 'POST');
}
