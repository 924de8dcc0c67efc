import {
  HttpClient,
  httpResource,
  provideHttpClient,
  withInterceptors,
  withRequestsMadeViaParent,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import {
  ApplicationRef,
  computed,
  createEnvironmentInjector,
  effect,
  inject,
  InjectionToken,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cacheInterceptor, CacheManager, provideHttpCache, withCache } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';

describe('with the interceptor alone', () => {
  beforeEach(() => {
    const providers = [
      provideHttpClient(withInterceptors([cacheInterceptor])),
      provideHttpClientTesting(),
    ];
    TestBed.configureTestingModule({ providers });
  });
  afterEach(() => TestBed.inject(HttpTestingController).verify());

  it('requests are cached and deleted under HttpTestingController', () => {
    const bodies: unknown[] = [];
    const get = () =>
      TestBed.inject(HttpClient)
        .get('/a', { context: withCache() })
        .subscribe((body) => bodies.push(body));
    get();
    TestBed.inject(HttpTestingController).expectOne('/a').flush(1);
    get();
    void TestBed.inject(CacheManager).delete('/a');
    get();
    TestBed.inject(HttpTestingController).expectOne('/a').flush(2);
    expect(bodies).toEqual([1, 1, 2]);
  });

  it('httpResource is answered from the cache', async () => {
    void TestBed.inject(CacheManager).set('/a', 1);
    const resource = TestBed.runInInjectionContext(() =>
      httpResource(() => ({ url: '/a', context: withCache() })),
    );
    await TestBed.inject(ApplicationRef).whenStable();
    expect(resource.value()).toBe(1);
  });
});

describe('a request', () => {
  it('inside an effect or a computed does not make it depend on the cache or the scope', () => {
    const USER = new InjectionToken('user', { factory: () => signal('a') });
    const config = { scope: () => inject(USER)() };
    const { get, injector, manager } = createApp({ config, backend: new FakeBackend().count() });
    let runs = 0;
    effect(() => (runs++, get('/a'), manager.peek('/a'), void manager.delete('/b')), { injector });
    TestBed.tick();
    injector.get(USER).set('b');
    expect(computed(() => get('/a').bodies)()).toEqual([2]);
    TestBed.tick();
    expect(runs).toBe(1);
  });

  it('does not wait on itself when the interceptor is listed twice', () => {
    const again = (request, next) => cacheInterceptor(request, next);
    const { get } = createApp({
      interceptors: [cacheInterceptor, again],
      backend: new FakeBackend().count(),
    });
    expect([get('/a').bodies, get('/a').bodies]).toEqual([[1], [1]]);
  });

  for (const [name, own] of Object.entries({
    "its parent's cache": [],
    'a cache of its own': [provideHttpCache()],
  })) {
    it(`of a child client with ${name} does not wait on itself`, () => {
      const { injector, backend } = createApp({ backend: new FakeBackend().count() });
      const client = provideHttpClient(
        withInterceptors([cacheInterceptor]),
        withRequestsMadeViaParent(),
      );
      const http = createEnvironmentInjector([client, ...own], injector).get(HttpClient);
      const bodies: unknown[] = [];
      for (let count = 0; count < 2; count++)
        http.get('/a', { context: withCache() }).subscribe((body) => bodies.push(body));
      expect([bodies, backend.calls.length]).toEqual([[1, 1], 1]);
    });
  }
});
