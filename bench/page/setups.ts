// How each cache is installed and asked, as its own documentation has it.
import {
  type HttpClient,
  provideHttpClient,
  withInterceptors,
  withInterceptorsFromDi,
} from '@angular/common/http';
import type { EnvironmentProviders } from '@angular/core';
import * as cashew from '@ngneat/cashew';
import { type NgHttpCachingConfig, provideNgHttpCaching } from 'ng-http-caching';
import { cacheInterceptor, type CacheOptions, withCache } from 'ngx-http-cache';
import type { Observable } from 'rxjs';

export interface Setup {
  /** Called for each start of the app, so that nothing but a storage outlives one. */
  providers(): EnvironmentProviders[];
  get(http: HttpClient, url: string): Observable<unknown>;
}

export function plain(): Setup {
  return { providers: () => [provideHttpClient()], get: (http, url) => http.get(url) };
}

/** `options` is called for each request, as a literal at the call site would be made anew. */
export function ours(options?: () => CacheOptions, ...config: EnvironmentProviders[]): Setup {
  return {
    providers: () => [provideHttpClient(withInterceptors([cacheInterceptor])), ...config],
    get: (http, url) => http.get(url, { context: withCache(options?.()) }),
  };
}

export function withCashew(
  options?: () => Parameters<typeof cashew.withCache>[0],
  config = cashew.provideHttpCache(),
): Setup {
  const interceptors = [cashew.withHttpCacheInterceptor()];
  return {
    providers: () => [provideHttpClient(withInterceptors(interceptors)), config],
    get: (http, url) => http.get(url, { context: cashew.withCache(options?.()) }),
  };
}

/** It caches every GET unless told otherwise, so its requests carry no mark. */
export function withNgHttpCaching(config?: NgHttpCachingConfig): Setup {
  return {
    providers: () => [provideHttpClient(withInterceptorsFromDi()), provideNgHttpCaching(config)],
    get: plain().get,
  };
}

/** The same app, making requests that do not ask for the cache. */
export function unmarked(setup: Setup): Setup {
  return { ...setup, get: plain().get };
}
