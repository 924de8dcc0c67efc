// An app without a view, with the cache and a store in IndexedDB. Tests reach it through `window.harness`.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import type { Injector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  aesGcm,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
  withIndexedDb,
} from 'ngx-http-cache';
import { defineStore } from 'ngx-http-cache/store';
import { firstValueFrom } from 'rxjs';

declare global {
  var harness: ReturnType<typeof createHarness>;
}

const encryption = location.search.includes('encrypted') ? aesGcm() : undefined;
const STORE = defineStore({ name: 'device', defaults: { count: 0, text: '' }, encryption });

function createHarness(injector: Injector) {
  return {
    manager: injector.get(CacheManager),
    store: () => injector.get(STORE),
    get: (url: string) =>
      firstValueFrom(
        injector.get(HttpClient).get<{ serial: number }>(url, { context: withCache() }),
      ).then(({ serial }) => serial),
  };
}

void createApplication({
  providers: [
    provideHttpClient(withFetch(), withInterceptors([cacheInterceptor])),
    provideHttpCache(withIndexedDb({ encryption })),
  ],
}).then(({ injector }) => (globalThis.harness = createHarness(injector)));
