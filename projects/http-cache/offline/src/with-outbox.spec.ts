import {
  HttpBackend,
  HttpClient,
  provideHttpClient,
  withInterceptors,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import {
  ApplicationInitStatus,
  ApplicationRef,
  createEnvironmentInjector,
  PLATFORM_ID,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cacheInterceptor, provideHttpCache, withCache } from 'ngx-http-cache';
import { viaOutbox, withOutbox } from 'ngx-http-cache/offline';
import { firstValueFrom, Subject } from 'rxjs';
import { createApp } from '../../test/app';
import { answered, Origin } from '../../test/outbox';
import { until } from '../../test/time';
import { watch } from '../../test/watch';

describe('withOutbox and viaOutbox', () => {
  const offline = jasmine.objectContaining({ status: 0 });
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  const post = (http: HttpClient) =>
    answered(watch(http.post('/todos', 'a', { context: viaOutbox(), observe: 'response' })));

  it('sends a write as usual, with a warning, when the feature is missing', async () => {
    const warn = spyOn(console, 'warn');
    expect((await post(createApp({ backend: origin.backend }).http)).error).toEqual(offline);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('NHC469'));
  });

  it('sends a write as usual on a server, and touches no browser API', async () => {
    const spies = [spyOn(indexedDB, 'open'), spyOn(window, 'BroadcastChannel')];
    const tab = origin.open({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
    expect((await tab.write('a')).error).toEqual(offline);
    await Promise.all([tab.outbox.flush(), tab.outbox.retry('x'), tab.outbox.discard('x')]);
    expect([...tab.pending(), ...tab.failed()]).toEqual([]);
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });

  it("serves a route's client, unless that has a cache of its own", async () => {
    spyOn(console, 'warn');
    const { injector } = origin.open();
    const client = [
      provideHttpClient(withInterceptors([cacheInterceptor])),
      { provide: HttpBackend, useValue: origin.backend },
    ];
    const sharing = createEnvironmentInjector(client, injector);
    const separate = createEnvironmentInjector([client, provideHttpCache()], injector);
    expect((await post(sharing.get(HttpClient))).sources).toEqual(['queued']);
    expect((await post(separate.get(HttpClient))).error).toEqual(offline);
  });

  it("waits for the app's initializers before it drains", async () => {
    const earlier = origin.open();
    await earlier.write('a');
    earlier.destroy();
    origin.goOnline();

    const started = new Subject<void>();
    const status = { donePromise: firstValueFrom(started) };
    const tab = origin.open({ providers: [{ provide: ApplicationInitStatus, useValue: status }] });
    await tab.outbox.retry('unknown'); // Reads the database, and wakes nothing.
    await origin.records();
    expect(tab.pending()).toEqual(['a']);
    started.next();
    await until(() => origin.applied.length);
  });

  it('queues no reads', async () => {
    const tab = origin.open();
    expect((await tab.write(null, { method: 'GET' })).error).toEqual(offline);
    expect((await tab.write('query', { context: withCache() })).error).toEqual(offline);
  });

  it('queues a write once, however often it is marked', async () => {
    const tab = origin.open();
    await tab.write('a', { context: viaOutbox() });
    expect(tab.pending()).toEqual(['a']);
  });

  it('leaves the app stable while writes wait', async () => {
    const tab = origin.open();
    await tab.write('a');
    await TestBed.inject(ApplicationRef).whenStable();
    expect(tab.pending()).toEqual(['a']);
  });

  it('takes null for an option that is not given', async () => {
    expect(() => withOutbox(null)).not.toThrow();
    const names = `encryption headers idempotencyOrigins maxAttempts maxEntries retryDelay
      beforeReplay classify supersedes optimistic`.split(/\s+/);
    const tab = origin.open({ outbox: Object.fromEntries(names.map((name) => [name, null])) });
    expect((await tab.write('a')).sources).toEqual(['queued']);
  });

  it('starts in a browser without URL.canParse', () => {
    spyOn(URL, 'canParse').and.throwError(new TypeError('Not a function'));
    expect(() => withOutbox({ idempotencyOrigins: ['https://example.com'] })).not.toThrow();
  });

  it("leaves the app's root interceptors to a route that has the outbox", async () => {
    const stamp = (request, next) => next(request.clone({ setHeaders: { Root: 'yes' } }));
    TestBed.configureTestingModule({
      providers: [{ provide: ROOT_INTERCEPTORS, useValue: stamp, multi: true }],
    });
    origin.open().get('/list');
    expect(origin.backend.last.request.headers.get('Root')).toBe('yes');
  });

  for (const options of [
    { maxAttempts: 0 },
    { maxEntries: NaN },
    { retryDelay: '5' },
    { headers: 'X-Tenant' },
    { headers: ['authorization'] },
    { idempotencyOrigins: ['example.com'] },
    { idempotencyOrigins: ['https://example.com:port'] },
    { beforeReplay: true },
    { classify: 'retry' },
    { supersedes: true },
    { optimistic: {} },
    { encryption: 'secret' },
  ]) {
    it(`names the wrong option in ${JSON.stringify(options)}`, () => {
      expect(() => withOutbox(options as never)).toThrowError(
        new RegExp(`^NHC460.*\`${Object.keys(options)}\``),
      );
    });
  }
});
