// An app without a view, with 1,000 entries in IndexedDB, which tests reach through `window.shop`.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import {
  aesGcm,
  cacheInfo,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
  withIndexedDb,
  withInvalidation,
} from 'ngx-http-cache';
import { firstValueFrom } from 'rxjs';

declare global {
  var shop: Awaited<ReturnType<typeof start>>;
}

async function start() {
  const encryption = location.search.includes('encrypted') ? aesGcm() : undefined;
  const { injector } = await createApplication({
    providers: [
      provideHttpClient(withFetch(), withInterceptors([cacheInterceptor])),
      provideHttpCache(withIndexedDb({ encryption })),
    ],
  });
  const http = injector.get(HttpClient);
  const manager = injector.get(CacheManager);
  const write = (url: string) => http.post(url, {}, { context: withInvalidation({ bucket: 'b' }) });
  return {
    async fill() {
      const urls = Array.from({ length: 1000 }, (_, index) => `/items/${index}`);
      await Promise.all(urls.map((url) => manager.set(url, 'old', { bucket: 'b' })));
    },
    /** Gives the source and the body. */
    async read(url: string) {
      const request = http.get(url, { context: withCache(), observe: 'response' });
      const response = await firstValueFrom(request);
      return [cacheInfo(response).source, response.body];
    },
    writeAndReload: () => void write('/saved').subscribe(() => location.reload()),
    writeWithoutAnswer: () => void write('/unanswered').subscribe({ error: () => undefined }),
  };
}

void start().then((shop) => (globalThis.shop = shop));
