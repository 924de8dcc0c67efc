import { DOCUMENT } from '@angular/common';
import {
  HttpBackend,
  HttpXhrBackend,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import {
  ApplicationRef,
  type EnvironmentProviders,
  inject,
  provideAppInitializer,
  type Provider,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
  REQUEST_CONTEXT,
} from '@angular/core';
import {
  cacheInterceptor,
  provideHttpCache,
  withHttpSemantics,
  withIndexedDb,
  withLocalStorage,
  withRevalidation,
  withSessionStorage,
  withStorage,
  withTabSync,
} from 'ngx-http-cache';
import { withOutbox } from 'ngx-http-cache/offline';
import { aesGcm, memoryDriver, type StorageDriver } from 'ngx-http-cache/storage';
import { authInterceptor, signedInUser } from './auth';

/** Every feature of the library, on the backend that the URL names. */
export function commonProviders(): (Provider | EnvironmentProviders)[] {
  const usesXhr = new URLSearchParams(globalThis.location?.search).get('backend') === 'xhr';
  return [
    'Zone' in globalThis ? provideZoneChangeDetection() : provideZonelessChangeDetection(),
    provideHttpClient(withFetch(), withInterceptors([authInterceptor, cacheInterceptor])),
    // What `withXhr()` does in Angular 22, and leaving out `withFetch()` before it.
    usesXhr ? { provide: HttpBackend, useExisting: HttpXhrBackend } : [],
    provideHttpCache(
      { scope: signedInUser, ttl: 600_000 },
      withIndexedDb({ encryption: aesGcm() }),
      withLocalStorage(),
      withSessionStorage(),
      withStorage('shared', sharedStorage),
      withTabSync(),
      withHttpSemantics({ defaultLifetime: 'ttl' }),
      withRevalidation(),
      withOutbox(),
    ),
    provideAppInitializer(markWhenStable),
  ];
}

function sharedStorage(): StorageDriver {
  const context = inject(REQUEST_CONTEXT) as { sharedCache?: StorageDriver } | null;
  return context?.sharedCache ?? memoryDriver();
}

function markWhenStable(): void {
  if (!('location' in globalThis)) return;
  const { body } = inject(DOCUMENT);
  void inject(ApplicationRef)
    .whenStable()
    .then(() => body.setAttribute('data-stable', ''));
}
