import { HttpResponse, ɵHTTP_ROOT_INTERCEPTOR_FNS } from '@angular/common/http';
import { type CacheOptions, withCache } from 'ngx-http-cache';
import { firstValueFrom, of } from 'rxjs';
import { createApp } from '../../test/app';
import { FakeBackend, type ReplyInit } from '../../test/backend';
import { semanticApp, statusOf } from '../../test/semantics';
import { createSite, INDEXED_DB, LOCAL } from '../../test/storages';
import { until } from '../../test/time';
import { watch } from '../../test/watch';

const networkFirst: CacheOptions = { policy: 'network-first' };

describe('a read that is told that its answer is gone or forbidden', () => {
  /** What a read gets offline, after one that was answered and one that met this status. */
  function offlineAfter(status: number, app = createApp()) {
    app.get('/a', networkFirst);
    app.backend.last.reply('old');
    app.get('/a', networkFirst);
    app.backend.last.fail(status);
    const caller = app.get('/a', networkFirst);
    app.backend.last.fail();
    return caller.bodies;
  }

  it('deletes the entry, which other errors do not', () => {
    expect([401, 403, 404, 410].flatMap((status) => offlineAfter(status))).toEqual([]);
    expect([400, 429].flatMap((status) => offlineAfter(status))).toEqual(['old', 'old']);
  });

  it('keeps the entry if shouldFallBack accepts the error', () => {
    const app = createApp({ config: { shouldFallBack: () => true } });
    expect(offlineAfter(404, app)).toEqual(['old']);
  });

  it('announces nothing if there was no entry', () => {
    const { get, backend, events } = createApp();
    get('/a');
    backend.last.fail(404);
    expect(events).toEqual([{ type: 'miss', key: '/a' }]);
  });

  it('keeps the late reply to an earlier read from bringing the body back', () => {
    const { get, backend, manager } = createApp();
    get('/a');
    void manager.revalidate('/a');
    get('/a');
    backend.calls[1].fail(404);
    backend.calls[0].reply('old');
    expect(get('/a', { policy: 'cache-only' }).bodies).toEqual([]);
  });

  it('deletes a record that memory did not hold', async () => {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a'], networkFirst);
    const page = site.open();
    site.backend.respond = (call) => call.fail(404);
    await expectAsync(page.body('/a', { policy: 'network-only' })).toBeRejected();
    await expectAsync(page.body('/a', { policy: 'cache-only' })).toBeRejected();
  });
});

describe('a reply', () => {
  function isStored(init: ReplyInit) {
    const { http, backend, manager } = createApp();
    const options = { context: withCache(), responseType: 'blob', observe: 'response' } as const;
    const caller = watch(http.get('/files/a', options));
    backend.last.reply(new Blob(['x']), init);
    expect(caller.bodies.length).toBe(1);
    return !!manager.peek('/files/a');
  }
  const html = { 'Content-Type': 'text/html; charset=utf-8' };
  const noStore = { 'Cache-Control': 'private, no-store' };

  it('is not stored if it is a 202', () => {
    expect(isStored({ status: 202 })).toBeFalse();
  });

  for (const [backend, redirected] of Object.entries({ fetch: true, XHR: undefined })) {
    const login = { url: 'https://example.com/login?next=/files/a', redirected };

    it(`is not stored if ${backend} was redirected to a login page`, () => {
      expect(isStored({ ...login, headers: html })).toBeFalse();
      expect(isStored({ ...login, headers: noStore })).toBeFalse();
    });

    it(`is stored if ${backend} followed an ordinary redirect`, () => {
      expect(isStored({ url: 'https://cdn.example/1234', redirected })).toBeTrue();
      expect(
        isStored({ url: 'https://example.com/files/a/', redirected, headers: html }),
      ).toBeTrue();
    });
  }

  it('is stored if it is HTML or no-store with no redirect', () => {
    const url = 'https://example.com/files/a';
    expect(isStored({ url, headers: { ...html, ...noStore } })).toBeTrue();
  });

  it('that does not parse counts as a failure, so the entry answers', () => {
    const { get, backend } = createApp();
    get('/a', networkFirst);
    backend.last.reply('old');
    const caller = get('/a', networkFirst);
    backend.last.failToParse();
    expect(caller.bodies).toEqual(['old']);
  });
});

describe('credentials in a response', () => {
  const stored = () => JSON.stringify({ ...localStorage });

  it('reach the callers of its flight, and are neither replayed nor stored', async () => {
    const site = createSite(LOCAL);
    const page = site.open({ backend: new FakeBackend() });
    const callers = [page.get('/a'), page.get('/a')];
    const headers = { 'Access-Token': 'rotated', 'X-Next-Page-Token': 'page-2' };
    page.backend.last.reply(1, { headers });
    callers.push(page.get('/a'));
    const seen = (name: string) => callers.map(({ responses }) => responses[0].headers.get(name));
    expect(seen('Access-Token')).toEqual(['rotated', 'rotated', null]);
    expect(seen('X-Next-Page-Token')).toEqual(['page-2', 'page-2', 'page-2']);
    await site.holds(1);
    expect(stored()).not.toContain('rotated');
  });

  it('are known under the names that servers give them', () => {
    const { get, backend } = createApp();
    const names = ['X-Auth', 'X-API-Token', 'Private-Token', 'X-Renewed-Token', 'X-Author'];
    get('/a');
    backend.last.reply(1, { headers: Object.fromEntries(names.map((name) => [name, 'value'])) });
    expect(get('/a').responses[0].headers.keys()).toEqual(['X-Author']);
  });

  it("keep a body out of 'implicit', and out of every storage", async () => {
    const site = createSite(LOCAL, { strategy: 'implicit', scope: () => 'ann' });
    site.backend.respond = (call) =>
      call.reply({ user: { token: call.request.headers.get('Authorization')!.slice(7) } });
    const page = site.open();
    const me = (token: string) => {
      const headers = { Authorization: `Bearer ${token}` };
      return watch(page.http.get('/me', { headers, observe: 'response' })).bodies[0];
    };
    me('first-token');
    expect(me('second-token')).toEqual({ user: { token: 'second-token' } });

    const explicit = () => page.get('/profile', {}, { Authorization: 'Bearer third-token' });
    expect([explicit().sources, explicit().sources]).toEqual([['network'], ['cache']]);
    await page.storageSettled();
    expect(stored()).not.toContain('-token');
  });

  for (const responseType of ['blob', 'arraybuffer'] as const) {
    it(`keep JSON that is read as ${responseType} out of a storage`, async () => {
      const site = createSite(INDEXED_DB, { scope: () => 'ann' });
      const page = site.open({ backend: new FakeBackend() });
      const headers = { Authorization: 'Bearer a-long-token' };
      for (const [url, text] of [
        ['/me', '{"token":"a-long-token"}'],
        ['/tags', '[]'],
      ]) {
        const blob = new Blob([text], { type: 'application/json' });
        const body = responseType === 'blob' ? blob : await blob.arrayBuffer();
        page.backend.respond = (call) =>
          call.reply(body, { headers: { 'Content-Type': blob.type } });
        await firstValueFrom(
          page.http.request('GET', url, { responseType, headers, context: withCache() }),
        );
      }
      await until(() => page.errors().length);
      await site.holds(1);
      expect(page.errors()).toEqual([jasmine.objectContaining({ reason: 'credential' })]);
      expect(await site.open().manager.keys()).toEqual(['/tags']);
    });
  }

  it("keep a body out of 'implicit' under HTTP semantics too", () => {
    const config = { strategy: 'implicit', scope: () => 'ann' } as const;
    const { http, backend } = semanticApp({ defaultLifetime: 'ttl' }, { config });
    backend.respond = (call) => call.reply(call.request.headers.get('Authorization'));
    const me = (Authorization: string) =>
      watch(http.get('/me', { headers: { Authorization }, observe: 'response' })).bodies[0];
    expect<unknown>(['first-token', 'second-token'].map(me)).toEqual([
      'first-token',
      'second-token',
    ]);
  });
});

describe('an answer that came with a server-rendered page', () => {
  it('serves hydration, and leaves the stored entry for afterwards', async () => {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a']);
    let isHydrating = true;
    const transferCache = (request, next) =>
      isHydrating ? of(new HttpResponse({ body: 'from the build' })) : next(request);
    const page = site.open({
      providers: [{ provide: ɵHTTP_ROOT_INTERCEPTOR_FNS, useValue: transferCache, multi: true }],
    });
    expect([...page.get('/a').bodies, ...page.get('/b').bodies]).toEqual([
      'from the build',
      'from the build',
    ]);
    isHydrating = false;
    await page.storageSettled();
    expect([await page.body('/a'), await site.open().body('/a')]).toEqual([1, 1]);
    expect(await page.body('/b')).toBe(2);
  });
});

describe('a request with integrity or redirect', () => {
  it('is not answered by what was fetched without', () => {
    const { http, backend } = createApp({ backend: new FakeBackend().count() });
    const all = [{}, { integrity: 'sha256-a' }, { integrity: 'sha256-b' }, { redirect: 'error' }];
    for (const options of [...all, ...all, { redirect: 'follow' }]) {
      http.get('/a', { context: withCache(), ...(options as object) }).subscribe();
    }
    expect(backend.calls.length).toBe(4);
  });

  it('sends no validator, since a 304 has no body that could pass the check', () => {
    const { http, backend } = semanticApp();
    backend.respond = (call) =>
      call.request.headers.has('If-None-Match')
        ? call.fail()
        : call.reply('body', { headers: { ETag: '"1"', 'Cache-Control': 'no-cache' } });
    const options = { context: withCache(), integrity: 'sha256-a', observe: 'response' } as const;
    watch(http.get('/a', options));
    const caller = watch(http.get<unknown>('/a', options));
    expect([caller.bodies, statusOf(caller.error)]).toEqual([['body'], undefined]);
  });
});
