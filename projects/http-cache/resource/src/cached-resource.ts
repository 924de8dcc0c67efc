import type { HttpResourceRequest } from '@angular/common/http';
import {
  assertInInjectionContext,
  computed,
  inject,
  Injector,
  type Resource,
  type ResourceSnapshot,
  type Signal,
} from '@angular/core';
import { withCache } from 'ngx-http-cache';
import { checkArgument, valueOfFailure } from './errors';
import { type CachedResourceOptions, validateResourceOptions } from './resource-options';
import { ViewSequence } from './view-sequence';
import { statusOf } from './view-state';

/** A `Resource` whose value follows an entry of the cache. */
export interface CachedResource<T> extends Resource<T> {
  /** Why the last read failed. After a failed refresh, the value is still there beside it. */
  readonly error: Signal<Error | undefined>;
  /** There is a value, but it has expired, was invalidated, or is the previous request's. */
  readonly isStale: Signal<boolean>;
  /** There is a value, and a newer one is on its way. */
  readonly isRefreshing: Signal<boolean>;
  hasValue(this: T extends undefined ? this : never): this is CachedResource<Exclude<T, undefined>>;
  hasValue(): boolean;
  /** Asks the network, however fresh the entry. Gives `false` if there is no request to make. */
  reload(): boolean;
  /** Stops the resource before its injector does, and leaves it idle. */
  destroy(): void;
}

/**
 * Like `httpResource`, through the cache. It shows a memory hit on first render, and follows its
 * entry from then on: through invalidation, `CacheManager.set`, optimistic updates and other tabs.
 *
 * @param request Gives a URL or a request, or `undefined` for none. It may read signals.
 *
 * @example
 * readonly todos = cachedResource<Todo[]>(() => `/api/todos?page=${this.page()}`, {
 *   bucket: 'todos',
 *   keepPreviousValue: true,
 * });
 */
export function cachedResource<T = unknown>(
  request: () => string | HttpResourceRequest | undefined,
  options: CachedResourceOptions<T> & { defaultValue: NoInfer<T> },
): CachedResource<T>;
export function cachedResource<T = unknown>(
  request: () => string | HttpResourceRequest | undefined,
  options?: CachedResourceOptions<T>,
): CachedResource<T | undefined>;
export function cachedResource<T>(
  request: () => string | HttpResourceRequest | undefined,
  options: CachedResourceOptions<T> = {},
): CachedResource<T | undefined> {
  if (ngDevMode && !options.injector) assertInInjectionContext(cachedResource);
  const expected = ngDevMode && "a function, such as () => '/api/todos'";
  checkArgument('request', request, typeof request === 'function', expected);
  validateResourceOptions(options);
  // For its checks: a wrong option should throw where it was written.
  withCache(options);

  const views = new ViewSequence(request, { ...options }, options.injector ?? inject(Injector));
  return present(views, options);
}

function present<T>(
  views: ViewSequence<T>,
  { defaultValue }: CachedResourceOptions<T>,
): CachedResource<T | undefined> {
  const { state } = views;
  const status = computed(() => statusOf(state()));
  const error = computed(() => state().failure?.error as Error | undefined);
  const value = computed(() => {
    if (status() === 'error') throw valueOfFailure(error());
    const { shown } = state();
    return shown ? shown.value : defaultValue;
  });
  const hasValue = computed(() => status() !== 'error' && value() !== undefined);
  return {
    value,
    status,
    error,
    snapshot: computed(
      () =>
        (status() === 'error'
          ? { status: 'error', error: error() }
          : { status: status(), value: value() }) as ResourceSnapshot<T | undefined>,
    ),
    hasValue: hasValue as unknown as CachedResource<T | undefined>['hasValue'],
    isLoading: computed(() => status() === 'loading' || status() === 'reloading'),
    isStale: computed(() => !!state().shown && !state().isFresh),
    isRefreshing: computed(() => !!state().shown && !!state().task),
    reload: () => views.reload(),
    destroy: () => views.destroy(),
  };
}
