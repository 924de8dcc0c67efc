import {
  HttpBackend,
  HttpClient,
  type HttpInterceptorFn,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import {
  createEnvironmentInjector,
  EnvironmentInjector,
  type EnvironmentProviders,
  type Provider,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  type CacheConfig,
  type CacheEvent,
  type CacheFeature,
  cacheInterceptor,
  CacheManager,
  type CacheOptions,
  provideHttpCache,
  withCache,
} from 'ngx-http-cache';
import { firstValueFrom } from 'rxjs';
import { FakeBackend } from './backend';
import { watch } from './watch';

export interface AppOptions {
  config?: CacheConfig;
  features?: CacheFeature[];
  interceptors?: HttpInterceptorFn[];
  providers?: (Provider | EnvironmentProviders)[];
  backend?: FakeBackend;
}

export type App = ReturnType<typeof createApp>;

const running = new Set<EnvironmentInjector>();
afterEach(() => [...running].forEach(destroy));

function destroy(injector: EnvironmentInjector) {
  if (running.delete(injector)) injector.destroy();
}

/** An app with a cache of its own. Two at once are two tabs; one after another is a reload. */
export function createApp({
  config,
  features = [],
  interceptors = [cacheInterceptor],
  providers = [],
  backend = new FakeBackend(),
}: AppOptions = {}) {
  const injector = createEnvironmentInjector(
    [
      provideHttpClient(withInterceptors(interceptors)),
      { provide: HttpBackend, useValue: backend },
      provideHttpCache(config, ...features),
      ...providers,
    ],
    TestBed.inject(EnvironmentInjector),
  );
  running.add(injector);
  const http = injector.get(HttpClient);
  const manager = injector.get(CacheManager);
  const events: CacheEvent[] = [];
  manager.events.subscribe((event) => events.push(event));

  const request = (url: string, options?: CacheOptions, headers?: Record<string, string>) =>
    http.get<unknown>(url, { context: withCache(options), headers, observe: 'response' });

  return {
    injector,
    http,
    manager,
    backend,
    events,
    errors: () => events.flatMap((event) => (event.type === 'error' ? [event.error] : [])),
    /** Starts a cached GET, and records what comes of it. */
    get: (...args: Parameters<typeof request>) => watch(request(...args)),
    /** The first body of a cached GET. */
    body: async (...args: Parameters<typeof request>) =>
      (await firstValueFrom(request(...args))).body,
    /** Waits for the storage work begun so far, by storing and deleting an entry after it. */
    async storageSettled() {
      await manager.set('/barrier', 0);
      await manager.delete('/barrier');
    },
    destroy: () => destroy(injector),
  };
}
