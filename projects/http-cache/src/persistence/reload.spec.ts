import { HttpResponse } from '@angular/common/http';
import {
  CacheBucket,
  cacheInfo,
  withCache,
  withInvalidation,
  withLocalStorage,
} from 'ngx-http-cache';
import { firstValueFrom, of } from 'rxjs';
import { createSite, INDEXED_DB, LOCAL, STORAGES } from '../../test/storages';
import { fakeClock, until } from '../../test/time';

for (const kind of STORAGES) {
  describe(`after a reload, ${kind.name}`, () => {
    it('gives back every kind of response exactly', async () => {
      const site = createSite(kind);
      const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
      const cases = [
        ...[null, 0, false, '', [], {}, JSON.parse('{"__proto__":{"a":[1]}}')].map((body) => [
          'json',
          body,
        ]),
        ['text', 'Grüße 你好 🙂 \ud800 \t\n\0'],
        ['arraybuffer', bytes.buffer],
        ['arraybuffer', new ArrayBuffer(0)],
        ['blob', new Blob([bytes], { type: 'image/png' })],
        ['blob', null],
      ];
      const headers = { Link: ['<a>', '<b>'], 'X-Total': '3' };
      site.backend.respond = (call) => {
        const [, body] = cases[Number(call.request.url.slice(1))];
        call.reply(body, { status: body === null ? 204 : 200, headers });
      };
      const describeAll = async ({ http }) => {
        const described: unknown[] = [];
        for (const [index, [responseType]] of cases.entries()) {
          const options = { context: withCache(), observe: 'response', responseType };
          const response = await firstValueFrom<HttpResponse<unknown>>(
            http.get(`/${index}`, options),
          );
          const { body, status, statusText, url, headers } = response;
          const content = body instanceof Blob ? [body.type, await body.arrayBuffer()] : body;
          const pairs = headers.keys().map((name) => [name, headers.getAll(name)]);
          described.push({ content, json: JSON.stringify(body), status, statusText, url, pairs });
        }
        return described;
      };

      const first = site.open();
      const fromNetwork = await describeAll(first);
      await site.holds(cases.length);
      first.destroy();
      expect(await describeAll(site.open())).toEqual(fromNetwork);
      expect(site.backend.calls.length).toBe(cases.length);
    });

    it('keeps the age, lifetime and version of an entry', async () => {
      const clock = fakeClock();
      const site = createSite(kind);
      await site.fill(['/a', '/b', '/c'], { ttl: 1000, version: 1 });
      clock.advance(999);
      const page = site.open();
      const hit = page.get('/a', { version: 1 });
      await until(() => hit.isComplete);
      expect(cacheInfo(hit.responses[0])).toEqual({ source: 'cache', age: 999, key: '/a' });
      expect(await page.body('/b', { version: 2 })).toBe(4);
      clock.advance(1);
      expect(await page.body('/c', { version: 1 })).toBe(5);
    });

    it('keeps users apart, and drops all when the config has a new version', async () => {
      let user = 'a';
      const site = createSite(kind, { scope: () => user, version: 1 });
      await site.fill(['/me']);
      user = 'b';
      await site.fill(['/me']);
      user = 'a';
      expect(await site.open().body('/me')).toBe(1);
      expect(await site.open({ config: { version: 2 } }).body('/me')).toBe(3);
    });

    it('remembers reads for idle expiry', async () => {
      const clock = fakeClock();
      const site = createSite(kind);
      await site.fill(['/a', '/b'], { idle: 1000 });
      const record = async () =>
        Promise.all((await site.names()).map((name) => site.raw.get(name)));
      const before = JSON.stringify(await record());
      clock.advance(600);
      await site.open().body('/a');
      await until(async () => JSON.stringify(await record()) !== before);
      clock.advance(600);
      const page = site.open();
      expect([await page.body('/a'), await page.body('/b')]).toEqual([1, 3]);
    });

    it('keeps a stateManagement mark', async () => {
      const site = createSite(kind);
      await site.fill(['/a'], { mode: 'stateManagement' });
      const returnSource = of(new HttpResponse({ body: 'loaded' }));
      expect(await site.open().body('/a', { mode: 'stateManagement', returnSource })).toBe(
        'loaded',
      );
    });

    const targets = {
      key: '/a?y=2&x=1',
      bucket: { bucket: 'b' },
      prefix: { prefix: '/a' },
      pattern: /^\/a/,
      predicate: (key: string) => key.startsWith('/a'),
    };
    for (const [name, target] of Object.entries(targets)) {
      it(`deletes by ${name} what only it holds`, async () => {
        const site = createSite(kind);
        await site.fill(['/a?x=1&y=2'], { bucket: 'b' });
        await site.fill(['/other']);
        await site.open().manager.delete(target);
        await site.holds(1);
        const page = site.open();
        expect([await page.body('/a?x=1&y=2'), await page.body('/other')]).toEqual([3, 2]);
      });
    }

    it('loses what a write invalidates, also under a key of its own', async () => {
      const site = createSite(kind);
      await site.fill(['/todos?page=1', '/todos/1']);
      await site.fill(['/todos'], { key: 'list' });
      await site.fill(['/count'], { bucket: 'b' });
      const page = site.open();
      await firstValueFrom(
        page.http.post('/todos', {}, { context: withInvalidation({ bucket: 'b' }) }),
      );
      await site.holds(1);
      expect(await site.open().body('/todos/1')).toBe(2);
    });

    it('knows the buckets that readers have added', async () => {
      const site = createSite(kind);
      await site.fill(['/a', '/b']);
      const page = site.open();
      const anonymous = new CacheBucket();
      await page.body('/a', { bucket: 'late' });
      await page.body('/b');
      await page.body('/b', { bucket: anonymous });
      await page.manager.delete([{ bucket: 'late' }, anonymous]);
      await site.holds(0);
      expect(site.backend.calls.length).toBe(2);
    });

    it('answers get, has and keys for the current user', async () => {
      let user = 'a';
      const site = createSite(kind, { scope: () => user });
      await site.fill(['/a']);
      await site.fill(['/short'], { key: 7 });
      user = 'b';
      await site.fill(['/b']);
      user = 'a';
      expect((await site.open().manager.keys()).sort()).toEqual(['/a', '7']);
      expect((await site.open().manager.get(7))?.body).toBe(2);
      expect([await site.open().manager.has('/a'), await site.open().manager.has('/b')]).toEqual([
        true,
        false,
      ]);
    });

    it('lets set replace a stored variant under its identity', async () => {
      const site = createSite(kind);
      const german = { 'Accept-Language': 'de' };
      const first = site.open();
      await first.body('/a', { bucket: 'b' }, german);
      await site.holds(1);
      first.destroy();
      const second = site.open();
      await second.manager.set('/a', 'mine');
      second.destroy();

      expect((await site.names()).length).toBe(1);
      const third = site.open();
      expect(await third.body('/a', {}, german)).toBe('mine');
      await third.manager.delete({ bucket: 'b' });
      await site.holds(0);
    });

    it('has nothing after an awaited clear, even with writes under way', async () => {
      const site = createSite(kind);
      const page = site.open();
      await Promise.all(['/a', '/b', '/c'].map((url) => page.body(url)));
      await page.manager.clear();
      page.destroy();
      await site.open().manager.set('/barrier', 0);
      expect((await site.names()).length).toBe(1);
    });

    it('holds no credentials, and no body that would not come back the same', async () => {
      const warn = spyOn(console, 'warn');
      const site = createSite(kind);
      const page = site.open();
      await page.body('/token', {}, { Authorization: 'Bearer secret' });
      await page.body('/key', { vary: ['X-Api-Key'] }, { 'X-Api-Key': 'secret' });
      await page.body('/query?page=1&access_token=secret');
      await page.body('/page', { bucket: new CacheBucket() });
      await page.manager.set('/date', 'plain');
      await page.manager.set('/date', { at: new Date(0) });
      await site.holds(0);

      expect(page.get('/token', {}, { Authorization: 'Bearer secret' }).sources).toEqual(['cache']);
      expect(page.get('/date').bodies).toEqual([{ at: new Date(0) }]);
      expect(warn).toHaveBeenCalledOnceWith(jasmine.stringMatching(/NHC205.*scope/));
    });
  });
}

describe('several storages', () => {
  it('are chosen per request, the first by default, and cleared together', async () => {
    const site = createSite(INDEXED_DB);
    const local = createSite(LOCAL, { namespace: site.namespace });
    const page = site.open({ features: [withLocalStorage()] });
    await page.body('/a');
    await page.body('/b', { storage: 'localStorage' });
    await page.body('/c', { storage: 'memory' });
    await site.holds(1);
    await local.holds(1);
    await page.manager.clear();
    expect([await site.names(), await local.names()]).toEqual([[], []]);
  });

  it('answer at once where they are synchronous', async () => {
    const site = createSite(LOCAL);
    await site.fill(['/a', '/b']);
    const page = site.open();
    expect([page.get('/a').bodies, page.manager.peek('/b')?.body]).toEqual([[1], 2]);
  });

  it('do not include one that was never registered', () => {
    const { error } = createSite(LOCAL).open().get('/a', { storage: 'indexedDb' });
    expect((error as Error).message).toMatch(/NHC102.*withIndexedDb\(\)/);
  });
});
