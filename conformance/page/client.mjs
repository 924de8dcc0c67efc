import {
  HttpClient,
  HttpErrorResponse,
  HttpHeaders,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import {
  cacheInfo,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
  withHttpSemantics,
} from 'ngx-http-cache';
import { lastValueFrom } from 'rxjs';

/** An app with HTTP semantics on. `backend` is `'fetch'` or `'xhr'`. */
export async function createClient(backend, options) {
  const features = backend === 'fetch' ? [withFetch()] : [];
  const { injector } = await createApplication({
    providers: [
      provideHttpClient(withInterceptors([cacheInterceptor]), ...features),
      provideHttpCache(withHttpSemantics(options)),
    ],
  });
  const http = injector.get(HttpClient);

  /** Takes what `fetch` takes. It gives the server's answer whatever the status, as `fetch` does. */
  async function request(url, { method = 'GET', headers = [], ...init } = {}) {
    const events = http.request(method, url, {
      ...init,
      headers: headers.reduce((all, [name, value]) => all.append(name, value), new HttpHeaders()),
      context: method === 'GET' || method === 'HEAD' ? withCache() : undefined,
      observe: 'response',
      responseType: 'text',
    });
    const answer = await lastValueFrom(events).catch((error) => {
      if (error instanceof HttpErrorResponse && error.status) return error;
      throw new TypeError(error.message);
    });
    return {
      status: answer.status,
      body: answer.ok ? answer.body : answer.error,
      headers: answer.headers.keys().map((name) => [name, answer.headers.getAll(name).join(', ')]),
      source: answer.ok ? cacheInfo(answer).source : undefined,
    };
  }

  return { request, manager: injector.get(CacheManager) };
}
