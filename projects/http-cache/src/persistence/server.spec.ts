import { ɵHTTP_ROOT_INTERCEPTOR_FNS, HttpResponse } from '@angular/common/http';
import { PLATFORM_ID } from '@angular/core';
import { withCache, withIndexedDb, withLocalStorage, withTabSync } from 'ngx-http-cache';
import { firstValueFrom, of, tap } from 'rxjs';
import { type AppOptions, createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { ScriptedDriver } from '../../test/scripted-driver';
import { createSite, custom, INDEXED_DB } from '../../test/storages';
import { fakeClock, pause } from '../../test/time';

const onServer = { provide: PLATFORM_ID, useValue: 'server' };
const named = { storage: 'custom' };

function createFleet() {
  const site = createSite(custom(new ScriptedDriver()));
  const render = (options: AppOptions = {}) =>
    site.open({ ...options, providers: [onServer, ...(options.providers ?? [])] });
  return { site, render };
}

describe('on a server', () => {
  it('the browser storages are memory, and no browser global is touched', async () => {
    const globals = [
      spyOnProperty(window, 'localStorage'),
      spyOnProperty(window, 'indexedDB'),
      spyOnProperty(Navigator.prototype, 'locks'),
      spyOn(window, 'BroadcastChannel'),
    ];
    const features = [withIndexedDb(), withLocalStorage(), withTabSync()];
    const render = createApp({
      features,
      providers: [onServer],
      backend: new FakeBackend().count(),
    });
    expect([render.get('/a').bodies, render.get('/a').bodies]).toEqual([[1], [1]]);
    await render.manager.clear();
    for (const global of globals) expect(global).not.toHaveBeenCalled();
  });

  it('renders share a custom storage, also after they have ended', async () => {
    const { site, render } = createFleet();
    const first = render();
    await first.body('/a', named);
    first.destroy();
    await site.holds(1);
    expect(await render().body('/a', named)).toBe(1);
  });

  it('nothing personal is shared', async () => {
    const { site, render } = createFleet();
    const page = render();
    await page.body('/unnamed');
    await page.body('/token', named, { Authorization: 'a' });
    await page.body('/cookie', named, { Cookie: 'a' });
    await firstValueFrom(
      page.http.get('/with', { context: withCache(named), withCredentials: true }),
    );
    await render({ config: { scope: () => 'a' } }).body('/scoped', named);
    const marks: Record<string, string>[] = [
      { 'Cache-Control': 'max-age=5, private' },
      { 'Cache-Control': 'no-store' },
      { 'Set-Cookie': 'a=1' },
    ];
    for (const headers of marks) {
      site.backend.respond = (call) => call.reply(0, { headers });
      await render().body('/marked', named);
    }
    await pause();
    expect(await site.names()).toEqual([]);
  });

  it("a reply is not shared if another server's delete overtook it", async () => {
    const { site, render } = createFleet();
    site.backend.respond = undefined;
    const body = render().body('/a', named);
    await pause();
    await render().manager.delete('/a');
    site.backend.last.reply('old');
    expect(await body).toBe('old');
    await pause();
    expect(await site.names()).toEqual([]);
  });

  it('an outdated record is fetched anew by every server, and answers if that fails', async () => {
    const { site, render } = createFleet();
    const options = { ...named, bucket: 'b', policy: 'stale-while-revalidate' } as const;
    await render().body('/a', options);
    await site.holds(1);
    await render().manager.revalidate({ bucket: 'b' });
    site.backend.respond = (call) => call.fail(503);
    expect(await render().body('/a', options)).toBe(1);
    site.backend.count();
    expect(await render().body('/a', options)).toBe(3);
  });

  it('a deletion waits for no idle time, and changes the epoch', async () => {
    const { site, render } = createFleet();
    await render().body('/a', { ...named, bucket: 'b' });
    await site.holds(1);
    await render().manager.delete({ bucket: 'b' });
    expect(await site.raw.keys('')).toEqual([`${site.namespace}|cache-epoch`]);
  });

  it('a stale record is fetched anew instead of refreshed behind the page', async () => {
    const clock = fakeClock();
    const { site, render } = createFleet();
    const options = { ...named, ttl: 10, policy: 'stale-while-revalidate' } as const;
    await render().body('/a', options);
    await site.holds(1);
    clock.advance(10);
    expect(await render().body('/a', options)).toBe(2);
  });
});

describe('hydration', () => {
  const root = (useValue) => [{ provide: ɵHTTP_ROOT_INTERCEPTOR_FNS, useValue, multi: true }];

  it('is given what a server took from the shared storage', async () => {
    const { site, render } = createFleet();
    await render().manager.set('/a', 'shared', named);
    const transferred: unknown[] = [];
    const providers = root((request, next) =>
      next(request).pipe(tap<HttpResponse<unknown>>(({ body }) => transferred.push(body))),
    );
    expect(await render({ providers }).body('/a', named)).toBe('shared');
    expect([transferred, site.backend.calls]).toEqual([['shared'], []]);
  });

  it('answers at once from the page, ahead of an older record', async () => {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a']);
    const providers = root(() => of(new HttpResponse({ body: 'from the page' })));
    const page = site.open({ providers, features: [withTabSync()] });
    expect(page.get('/a').bodies).toEqual(['from the page']);
  });
});
