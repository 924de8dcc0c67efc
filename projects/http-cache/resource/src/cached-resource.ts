import { HttpClient, type HttpResourceRequest } from '@angular/common/http';
import { computed } from '@angular/core';
import {
  checkRequestArguments,
  fetchValue,
  isPublic,
  type RequestOptions,
  toHttpRequest,
} from './resource-request';
import { type CachedResource, toResource } from './to-resource';
import type { Load } from './view/load';
import { REQUEST_CONTEXT, type RequestContext } from './view/request-context';
import { type OrNull, readOptions, type ViewOptions } from './view/view-options';
import { ViewSequence } from './view/view-sequence';

/** The options of `withCache`, and how a `cachedResource` presents and renews its value. */
export interface CachedResourceOptions<T> extends RequestOptions<T>, ViewOptions<T> {}

type RequestFn = (context: RequestContext) => string | HttpResourceRequest | undefined;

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
  request: RequestFn,
  options: (CachedResourceOptions<T> | OrNull<CachedResourceOptions<T>>) & {
    defaultValue: NoInfer<T>;
  },
): CachedResource<T>;
export function cachedResource<T = unknown>(
  request: RequestFn,
  options?: CachedResourceOptions<T> | OrNull<CachedResourceOptions<T>> | null,
): CachedResource<T | undefined>;
export function cachedResource<T>(
  request: RequestFn,
  written?: OrNull<CachedResourceOptions<T>> | null,
): CachedResource<T | undefined> {
  const options = readOptions<CachedResourceOptions<T>, T>(written, cachedResource);
  checkRequestArguments(request, options);
  const { injector, parse = (body) => body as T } = options;
  const http = injector.get(HttpClient);

  const wanted = computed(() => request(REQUEST_CONTEXT));
  const load = (): Load<T> | undefined => {
    const given = wanted();
    if (given == null) return undefined;
    const sent = toHttpRequest(given, options);
    return { values: (run) => fetchValue(run, http, sent, parse), isPublic: isPublic(sent) };
  };
  return toResource(new ViewSequence(load, options));
}
