import { HttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { CacheManager, withCache } from 'ngx-http-cache';
import { Outbox, viaOutbox } from 'ngx-http-cache/offline';
import { provideHttpCacheTesting } from 'ngx-http-cache/testing';
import { firstValueFrom } from 'rxjs';
import { commonProviders } from './providers';
import { Settings } from './settings';

// Each test runs twice, and would fail the second time on what it left behind.
describe.each([1, 2])('the real config under Vitest and jsdom, round %i', () => {
  let http: HttpClient;
  let server: HttpTestingController;
  let faults: unknown[];

  const write = (body: unknown) =>
    firstValueFrom(http.post('/api/notes', body, { context: viaOutbox(), observe: 'response' }));

  beforeEach(() => {
    vi.useFakeTimers();
    TestBed.configureTestingModule({
      providers: [commonProviders(), provideHttpClientTesting(), provideHttpCacheTesting()],
    });
    http = TestBed.inject(HttpClient);
    server = TestBed.inject(HttpTestingController);
    faults = [];
    TestBed.inject(CacheManager).events.subscribe((event) => {
      if (event.type === 'error') faults.push(event.error);
    });
  });

  afterEach(async () => {
    server.verify();
    TestBed.resetTestingModule();
    await vi.advanceTimersByTimeAsync(0);
    const timers = vi.getTimerCount();
    vi.useRealTimers();
    expect({ faults, timers, stored: localStorage.length + sessionStorage.length }).toEqual({
      faults: [],
      timers: 0,
      stored: 0,
    });
  });

  it.each(['indexedDb', 'localStorage', 'sessionStorage', 'shared'])('caches in %s', (storage) => {
    const bodies: unknown[] = [];
    const news = http.get('/api/news', { context: withCache({ storage }) });
    news.subscribe((body) => bodies.push(body));
    server.expectOne('/api/news').flush('tea');
    news.subscribe((body) => bodies.push(body));
    expect(bodies).toEqual(['tea', 'tea']);
  });

  it('clears the cache', async () => {
    const manager = TestBed.inject(CacheManager);
    await manager.set('/api/news', 'tea');
    await manager.clear();
    expect(await manager.keys()).toEqual([]);
  });

  it('keeps a setting', async () => {
    const settings = TestBed.inject(Settings);
    expect(await settings.get('theme')).toBe('light');
    await settings.set('theme', 'dark');
    expect(settings.signal('theme')()).toBe('dark');
  });

  it('sends one write after another at once', async () => {
    for (const text of ['tea', 'milk']) {
      const answer = write({ text });
      server.expectOne('/api/notes').flush({ text }, { status: 201, statusText: 'Created' });
      expect(await answer).toMatchObject({ status: 201, body: { text } });
    }
    expect(TestBed.inject(Outbox).pending()).toEqual([]);
  });

  it('queues a write, and repeats it under the same key', async () => {
    const answer = write({ text: 'tea' });
    const first = server.expectOne('/api/notes');
    first.error(new ProgressEvent('error'));
    expect((await answer).status).toBe(202);

    await vi.advanceTimersByTimeAsync(5000);
    const second = server.expectOne('/api/notes');
    const keys = [first, second].map(({ request }) => request.headers.get('Idempotency-Key'));
    expect(keys).toEqual([expect.any(String), keys[0]]);
    expect(TestBed.inject(Outbox).pending().length).toBe(1);
  });
});
