import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import {
  HttpTestingController,
  provideHttpClientTesting,
  type TestRequest,
} from '@angular/common/http/testing';
import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  aesGcm,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
  withHttpSemantics,
  withIndexedDb,
  withLocalStorage,
  withRevalidation,
  withSessionStorage,
  withStorage,
  withTabSync,
} from 'ngx-http-cache';
import { Outbox, viaOutbox, withOutbox } from 'ngx-http-cache/offline';
import { cachedResource } from 'ngx-http-cache/resource';
import { indexedDbDriver } from 'ngx-http-cache/storage';
import { defineStore } from 'ngx-http-cache/store';
import { provideHttpCacheTesting } from 'ngx-http-cache/testing';
import { messagesDelivered, passTime, pause, timerCount, until } from '../../test/time';
import { watch } from '../../test/watch';

const STORAGES = ['indexedDb', 'localStorage', 'sessionStorage', 'custom'];
const customDriver = () => indexedDbDriver({ name: 'custom' });

const appProviders = () => [
  provideHttpClient(withInterceptors([cacheInterceptor])),
  provideHttpCache(
    { scope: () => 'ada' },
    withIndexedDb({ encryption: aesGcm() }),
    withLocalStorage(),
    withSessionStorage(),
    withStorage('custom', customDriver),
    withTabSync(),
    withHttpSemantics({ defaultLifetime: 'ttl' }),
    withRevalidation(),
    withOutbox({ encryption: aesGcm({ secret: async () => 'correct horse battery staple' }) }),
  ),
];

const defaults = { theme: 'light' };
const STORES = [
  defineStore({ name: 'default', defaults }),
  defineStore({ name: 'local', defaults, storage: 'localStorage' }),
  defineStore({ name: 'custom', defaults, storage: customDriver }),
  defineStore({ name: 'encrypted', defaults, encryption: aesGcm() }),
];

describe('provideHttpCacheTesting', () => {
  let server: HttpTestingController;
  let faults: unknown[];
  let deviceCalls: jasmine.Spy[];

  function startTest() {
    TestBed.resetTestingModule().configureTestingModule({
      providers: [appProviders(), provideHttpClientTesting(), provideHttpCacheTesting()],
    });
    server = TestBed.inject(HttpTestingController);
    TestBed.inject(CacheManager).events.subscribe((event) => {
      if (event.type === 'error') faults.push(event.error);
    });
  }

  const read = (url: string, storage?: string, http = TestBed.inject(HttpClient)) =>
    watch(http.get(url, { context: withCache({ storage }), observe: 'response' }));
  const write = (url: string, body: unknown = {}) =>
    watch(
      TestBed.inject(HttpClient).post(url, body, { context: viaOutbox(), observe: 'response' }),
    );
  const pendingUrls = () =>
    TestBed.inject(Outbox)
      .pending()
      .map(({ url }) => url);

  async function sent(url: string) {
    let requests: TestRequest[] = [];
    await until(() => (requests = server.match(url)).length);
    return requests[0];
  }

  async function queueOffline(url: string, body?: unknown) {
    const caller = write(url, body);
    server.expectOne(url).error(new ProgressEvent('error'));
    await until(() => caller.isComplete);
    expect(caller.sources).toEqual(['queued']);
  }

  /** First waits for what the spec before has left under way, which must not be counted here. */
  async function spyOnDatabases() {
    const open = spyOn(IDBFactory.prototype, 'open').and.callThrough();
    do {
      open.calls.reset();
      await indexedDB.databases();
      await messagesDelivered();
      await pause();
    } while (open.calls.any());
    return open.and.stub();
  }

  beforeEach(async () => {
    faults = [];
    deviceCalls = [
      await spyOnDatabases(),
      spyOn(LockManager.prototype, 'request'),
      spyOn(Storage.prototype, 'getItem'),
      spyOn(Storage.prototype, 'setItem'),
      spyOn(Storage.prototype, 'removeItem'),
      spyOn(SubtleCrypto.prototype, 'importKey'),
      spyOn(window, 'BroadcastChannel'),
    ];
    startTest();
  });

  afterEach(async () => {
    TestBed.resetTestingModule();
    await pause();
    expect(timerCount()).withContext('timers left').toBe(0);
    expect(faults).toEqual([]);
    for (const call of deviceCalls) expect(call).not.toHaveBeenCalled();
  });

  for (const storage of STORAGES) {
    it(`sends a read for ${storage} at once, and keeps its answer for this test only`, () => {
      const first = read('/todos', storage);
      server.expectOne('/todos').flush(['tea']);
      expect(first.bodies).toEqual([['tea']]);
      expect(read('/todos', storage).sources).toEqual(['cache']);

      startTest();
      read('/todos', storage);
      server.expectOne('/todos');
    });
  }

  it('covers the cache of a route', () => {
    const route = createEnvironmentInjector(
      [appProviders(), provideHttpClientTesting()],
      TestBed.inject(EnvironmentInjector),
    );
    read('/todos', 'indexedDb', route.get(HttpClient));
    route.get(HttpTestingController).expectOne('/todos').flush([]);
    expect(read('/todos', 'indexedDb', route.get(HttpClient)).sources).toEqual(['cache']);
    route.destroy();
  });

  it('lets a test seed and clear the cache', async () => {
    const manager = TestBed.inject(CacheManager);
    void manager.set('/todos', ['tea']);
    expect(read('/todos').bodies).toEqual([['tea']]);

    await manager.clear();
    read('/todos');
    server.expectOne('/todos');
  });

  for (const token of STORES) {
    it(`gives each test an empty, durable store: ${token}`, async () => {
      const store = TestBed.inject(token);
      await store.set('theme', 'dark');
      expect(store.signal('theme')()).toBe('dark');
      expect(store.durable()).toBeTrue();

      startTest();
      expect(await TestBed.inject(token).get('theme')).toBe('light');
    });
  }

  it('sends each write at once, and gives its caller the answer', async () => {
    for (const body of [{ text: 'tea' }, 'milk', new Blob(['sugar'])]) {
      const caller = write('/todos', body);
      server.expectOne('/todos').flush({ id: 1 });
      await until(() => caller.isComplete);
      expect(caller.bodies).toEqual([{ id: 1 }]);
    }
    expect(pendingUrls()).toEqual([]);
    server.verify();
  });

  it('queues writes that cannot be sent, and delivers them in order after the backoff', async () => {
    await queueOffline('/first', new Blob(['tea']));
    write('/second');
    await until(() => pendingUrls().length === 2);
    server.verify();

    passTime(60_000);
    const first = await sent('/first');
    server.verify();
    first.flush({});
    (await sent('/second')).flush({});
    await until(() => !pendingUrls().length);
    expect(await new Response(first.request.body).text()).toBe('tea');
  });

  it('leaves no queued write to the next test', async () => {
    await queueOffline('/todos');
    expect(pendingUrls()).toEqual(['/todos']);

    startTest();
    await TestBed.inject(Outbox).flush();
    expect(pendingUrls()).toEqual([]);
    server.verify();
  });

  it('leaves no timer of a view, a lost write or an unanswered one', async () => {
    TestBed.runInInjectionContext(() => cachedResource(() => '/feed', { refreshInterval: 1000 }));
    TestBed.tick();
    server.expectOne('/feed').flush([]);
    TestBed.inject(HttpClient).put('/doc', {}).subscribe().unsubscribe();
    write('/first');
    write('/second');
    await until(() => pendingUrls().length === 2);
    expect(timerCount()).toBeGreaterThan(0);
  });
});
