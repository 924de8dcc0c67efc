// An app without a view, which tests drive through `window.app`.
import '@angular/compiler';
import {
  HttpClient,
  type HttpInterceptorFn,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { NgZone, provideZoneChangeDetection, signal } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  cacheInfo,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
} from 'ngx-http-cache';
import { Outbox, viaOutbox, withOutbox } from 'ngx-http-cache/offline';
import { aesGcm } from 'ngx-http-cache/storage';
import { firstValueFrom } from 'rxjs';

export interface AppOptions {
  zoned?: boolean;
  xhr?: boolean;
  noLocks?: boolean;
  encrypted?: boolean;
  retryDelay?: number;
  maxAttempts?: number;
}

export type WriteInit = Pick<RequestInit, 'keepalive' | 'redirect'>;

export interface Answer {
  status: number;
  /** Of an error of the library, which has no status. */
  code?: number;
  source?: string;
  body?: unknown;
  isInZone?: boolean;
}

export type App = Awaited<ReturnType<typeof start>>;

declare global {
  var app: App;
}

const options: AppOptions = JSON.parse(new URLSearchParams(location.search).get('options')!);
if (options.noLocks) Reflect.deleteProperty(Navigator.prototype, 'locks');

// All tabs share one clock, which a test can move on.
const { now } = Date;
const skipped = () => Number(localStorage.getItem('skipped'));
Date.now = () => now() + skipped();

const token = signal(localStorage.getItem('token') ?? 'user-a');
const auth: HttpInterceptorFn = (request, next) =>
  next(request.clone({ setHeaders: { Authorization: `Bearer ${token()}` } }));
const baseUrl: HttpInterceptorFn = (request, next) =>
  next(request.clone({ url: `/api${request.url}` }));

async function start() {
  const application = await createApplication({
    providers: [
      options.zoned ? provideZoneChangeDetection() : [],
      provideHttpClient(
        withInterceptors([auth, baseUrl, cacheInterceptor]),
        ...(options.xhr ? [] : [withFetch()]),
      ),
      provideHttpCache(
        { scope: () => token().split('.')[0] },
        withOutbox({
          retryDelay: options.retryDelay,
          maxAttempts: options.maxAttempts,
          encryption: options.encrypted ? aesGcm() : undefined,
          beforeReplay: (request) =>
            request.clone({
              url: request.url.replace(/temp-[\w-]+/, (id) => localStorage.getItem(id) ?? id),
            }),
        }),
      ),
    ],
  });
  const http = application.injector.get(HttpClient);
  const outbox = application.injector.get(Outbox);
  const zone = application.injector.get(NgZone);

  const faults: unknown[] = [];
  application.injector.get(CacheManager).events.subscribe((event) => {
    if (event.type === 'error') faults.push((event.error as Answer).code);
  });

  outbox.results.subscribe((result) => {
    const tempId = (result.write.body as { tempId?: string } | undefined)?.tempId;
    if (result.type === 'delivered' && result.response && tempId) {
      localStorage.setItem(tempId, `${(result.response.body as { id: number }).id}`);
    }
  });

  return {
    outbox,
    /** The codes of the errors on `CacheManager.events`. */
    faults,
    /** A read that this library does not cache. */
    get: (url: string) => firstValueFrom(http.get<unknown>(url)),
    whenStable: () => application.whenStable(),
    read: (url: string) => firstValueFrom(http.get<unknown>(url, { context: withCache() })),
    write: (method: string, url: string, body: unknown, init?: WriteInit) =>
      new Promise<Answer>((resolve) =>
        zone.run(() =>
          http
            .request(method, url, { ...init, body, context: viaOutbox(), observe: 'response' })
            .subscribe({
              next: (response) =>
                resolve({
                  status: response.status,
                  source: cacheInfo(response).source,
                  body: response.body,
                  isInZone: options.zoned && NgZone.isInAngularZone(),
                }),
              error: ({ status, code }: Answer) => resolve({ status, code }),
            }),
        ),
      ),
    skipTime: (time: number) => localStorage.setItem('skipped', `${skipped() + time}`),
    signIn(value: string) {
      localStorage.setItem('token', value);
      zone.run(() => token.set(value));
    },
  };
}

void start().then((app) => (globalThis.app = app));
