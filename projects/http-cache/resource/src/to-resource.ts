import type { HttpHeaders } from '@angular/common/http';
import { computed, type Signal } from '@angular/core';
import { valueOfFailure } from './view/errors';
import type { ViewSequence } from './view/view-sequence';
import { statusOf, type ViewStatus } from './view/view-state';

/** The shape of Angular's `ResourceSnapshot`, which its older versions lack. */
type Snapshot<T> =
  | { readonly status: 'idle'; readonly value: T }
  | { readonly status: 'loading' | 'reloading'; readonly value: T }
  | { readonly status: 'resolved' | 'local'; readonly value: T }
  | { readonly status: 'error'; readonly error: Error };

/** A resource whose value follows the cache. From Angular 20 on, it is a `Resource`. */
export interface CachedResource<T> {
  /** Throws while the status is `'error'`. */
  readonly value: Signal<T>;
  readonly status: Signal<ViewStatus>;
  /** Why the last read failed. After a failed refresh, the value is still there beside it. */
  readonly error: Signal<Error | undefined>;
  /** The status is `'loading'` or `'reloading'`. A refresh in the background does not count. */
  readonly isLoading: Signal<boolean>;
  readonly snapshot: Signal<Snapshot<T>>;
  /** Of the last response or HTTP error, while the status is `'resolved'` or `'error'`. */
  readonly headers: Signal<HttpHeaders | undefined>;
  /** Of the last response or HTTP error. */
  readonly statusCode: Signal<number | undefined>;
  /** There is a value, but it has expired, was invalidated, or is the previous request's. */
  readonly isStale: Signal<boolean>;
  /** There is a value, and a newer one is on its way. */
  readonly isRefreshing: Signal<boolean>;
  hasValue(this: T extends undefined ? this : never): this is CachedResource<Exclude<T, undefined>>;
  hasValue(): boolean;
  /** Asks the network, however fresh the entries. Gives `false` if there is no request to make. */
  reload(): boolean;
  /** Stops the resource before its injector does, and leaves it idle. */
  destroy(): void;
}

export function toResource<T>(views: ViewSequence<T>): CachedResource<T | undefined> {
  const { state, options } = views;
  const status = computed(() => statusOf(state()));
  const error = computed(() => state().failure?.error as Error | undefined);
  const value = computed(() => {
    if (status() === 'error') throw valueOfFailure(error());
    const { shown } = state();
    return shown ? shown.value : options.defaultValue;
  });
  const hasValue = computed(() => status() !== 'error' && value() !== undefined);
  const isLoading = computed(() => status() === 'loading' || status() === 'reloading');
  const head = computed(() => state().failure?.head ?? state().head);
  return {
    value,
    status,
    error,
    isLoading,
    snapshot: computed(
      () =>
        (status() === 'error'
          ? { status: 'error', error: error() }
          : { status: status(), value: value() }) as Snapshot<T | undefined>,
    ),
    headers: computed(() => (isLoading() ? undefined : head()?.headers)),
    statusCode: computed(() => head()?.status),
    hasValue: hasValue as unknown as CachedResource<T | undefined>['hasValue'],
    isStale: computed(() => !!state().shown && !state().isFresh),
    isRefreshing: computed(() => !!state().shown && !!state().task && state().task !== 'more'),
    reload: () => views.withView((view) => view.reload()),
    destroy: () => views.destroy(),
  };
}
