// What `npm run size` measures. Each entry says what it adds to the app of its `base`, and its
// `budget` is the most gzipped bytes that this may cost.

/** Shorthand for a feature that is passed to `provideHttpCache`. */
function provided(name, call, budget) {
  return {
    base: 'core',
    budget,
    imports: `import { provideHttpCache, ${name} } from 'ngx-http-cache';`,
    providers: `provideHttpCache(${call})`,
  };
}

export const features = {
  core: {
    budget: 10900,
    imports: `import { cacheInterceptor, CacheManager, withCache } from 'ngx-http-cache';`,
    httpFeatures: 'withInterceptors([cacheInterceptor])',
    context: 'withCache()',
    members: `
      readonly manager = inject(CacheManager);
      forget() { this.manager.delete('/api/todos'); }`,
  },
  provideHttpCache: provided('', '{ ttl: 60_000 }', 1100),
  withRevalidation: provided('withRevalidation', 'withRevalidation()', 2500),
  withHttpSemantics: provided('withHttpSemantics', 'withHttpSemantics()', 7500),
  withLocalStorage: provided('withLocalStorage', 'withLocalStorage()', 15650),
  withSessionStorage: provided('withSessionStorage', 'withSessionStorage()', 13400),
  withIndexedDb: provided('withIndexedDb', 'withIndexedDb()', 16250),
  aesGcm: {
    base: 'withIndexedDb',
    budget: 2200,
    imports: `import { aesGcm } from 'ngx-http-cache';`,
    providers: 'provideHttpCache(withIndexedDb({ encryption: aesGcm() }))',
  },
  withStorage: {
    ...provided('withStorage', `withStorage('own', () => driver)`, 16100),
    declarations: `declare const driver: import('ngx-http-cache/storage').StorageDriver;`,
  },
  withTabSync: provided('withTabSync', 'withTabSync()', 8650),
  cachedResource: {
    base: 'core',
    budget: 10400,
    imports: `import { cachedResource } from 'ngx-http-cache/resource';`,
    members: `readonly news = cachedResource(() => '/api/news');`,
  },
  cachedRxResource: {
    base: 'cachedResource',
    budget: 900,
    imports: `import { cachedRxResource } from 'ngx-http-cache/resource';`,
    members: `readonly tags = cachedRxResource({ stream: () => this.http.get('/api/tags') });`,
  },
  cachedPages: {
    base: 'cachedResource',
    budget: 1200,
    imports: `import { cachedPages } from 'ngx-http-cache/resource';`,
    members: `
      readonly feed = cachedPages<{ next?: string }>((after) => '/api/feed?after=' + after, {
        nextCursor: (page) => page.next,
      });`,
  },
  withOptimisticUpdate: {
    base: 'cachedResource',
    budget: 500,
    imports: `import { withOptimisticUpdate } from 'ngx-http-cache/resource';`,
    members: `
      save() {
        const context = withOptimisticUpdate('/api/news', () => []);
        this.http.put('/api/news', [], { context }).subscribe();
      }`,
  },
  withOutbox: {
    base: 'core',
    budget: 23150,
    imports: `
      import { provideHttpCache } from 'ngx-http-cache';
      import { Outbox, viaOutbox, withOutbox } from 'ngx-http-cache/offline';`,
    providers: 'provideHttpCache(withOutbox())',
    members: `
      readonly outbox = inject(Outbox);
      save() { this.http.put('/api/news', [], { context: viaOutbox() }).subscribe(); }`,
  },
  HttpCacheDevtools: {
    base: 'core',
    budget: 26100,
    imports: `import { HttpCacheDevtools } from 'ngx-http-cache/devtools';`,
    members: 'readonly panel = HttpCacheDevtools;',
  },
  withCacheAudit: {
    base: 'provideHttpCache',
    budget: 3000,
    imports: `import { withCacheAudit } from 'ngx-http-cache/devtools';`,
    providers: 'provideHttpCache(withCacheAudit())',
  },
  defineStore: {
    budget: 7600,
    imports: `
      import { defineStore } from 'ngx-http-cache/store';
      const SETTINGS = defineStore({ name: 'settings', defaults: { dark: false } });`,
    members: `readonly dark = inject(SETTINGS).signal('dark');`,
  },
};

/** Whole set-ups, measured against the plain app. Each is the app of the feature that it names. */
export const totals = {
  'core+withLocalStorage': { app: 'withLocalStorage', budget: 26500 },
  'core+withIndexedDb+aesGcm': { app: 'aesGcm', budget: 29250 },
};

/** Other caches, used as `core` uses ours. They have no budget. */
export const peers = {
  cashew: {
    imports: `import {
      HttpCacheManager, provideHttpCache, withCache, withHttpCacheInterceptor,
    } from '@ngneat/cashew';`,
    httpFeatures: 'withInterceptors([withHttpCacheInterceptor()])',
    providers: 'provideHttpCache()',
    context: 'withCache()',
    members: `
      readonly manager = inject(HttpCacheManager);
      forget() { this.manager.delete('/api/todos'); }`,
  },
  'ng-http-caching': {
    imports: `
      import { withInterceptorsFromDi } from '@angular/common/http';
      import { NgHttpCachingService, provideNgHttpCaching } from 'ng-http-caching';`,
    httpFeatures: 'withInterceptorsFromDi()',
    providers: 'provideNgHttpCaching()',
    members: `
      readonly manager = inject(NgHttpCachingService);
      forget() { this.manager.clearCacheByKey('GET@/api/todos'); }`,
  },
};
