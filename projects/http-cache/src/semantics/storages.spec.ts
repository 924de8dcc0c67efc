import {
  type HttpInterceptorFn,
  HttpResponse,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import { PLATFORM_ID } from '@angular/core';
import { withHttpSemantics, withTabSync } from 'ngx-http-cache';
import { tap } from 'rxjs';
import type { AppOptions } from '../../test/app';
import { type Headers, statusOf } from '../../test/semantics';
import { createSite, CUSTOM, INDEXED_DB, STORAGES, type StorageKind } from '../../test/storages';
import { fakeClock, until } from '../../test/time';

/** An origin whose pages have HTTP semantics on, and whose server confirms any validator. */
function semanticSite(kind: StorageKind, { features = [], ...options }: AppOptions = {}) {
  const site = createSite(kind);
  const open = () => site.open({ ...options, features: [...features, withHttpSemantics()] });
  const serve = (headers: Headers, status = 200) =>
    (site.backend.respond = (call) => {
      const isConditional = call.request.headers.has('If-None-Match');
      call.reply(site.backend.calls.length, { headers, status: isConditional ? 304 : status });
    });
  /** Makes one request in a page that then stays open, so that its write can finish. */
  const visit = async (...args: Parameters<ReturnType<typeof open>['get']>) => {
    const caller = open().get(...args);
    await until(() => caller.isComplete || caller.error);
    return caller;
  };
  return { ...site, open, serve, visit };
}

const fresh = { 'Cache-Control': 'max-age=60' };

for (const kind of STORAGES) {
  describe(`HTTP semantics in ${kind.name}, after a reload`, () => {
    it('counts the age on, then revalidates and stores the renewal', async () => {
      const clock = fakeClock();
      const site = semanticSite(kind);
      site.serve({ ...fresh, Age: '20', ETag: '"1"' });
      await site.visit('/a');
      await site.holds(1);

      clock.advance(39_000);
      expect((await site.visit('/a')).responses[0].headers.get('Age')).toBe('59');
      clock.advance(1000);
      const renewed = await site.visit('/a');
      expect([renewed.bodies, renewed.sources]).toEqual([[1], ['revalidated']]);
      await until(() => site.open().manager.has('/a'));
    });

    it('still tells variants apart', async () => {
      const site = semanticSite(kind);
      site.serve({ ...fresh, Vary: 'Tenant' });
      await site.visit('/a', {}, { Tenant: 'a' });
      await site.holds(1);
      expect((await site.visit('/a', {}, { Tenant: 'a' })).bodies).toEqual([1]);
      expect((await site.visit('/a', {}, { Tenant: 'b' })).bodies).toEqual([2]);
    });

    it('replays an error as an error', async () => {
      const site = semanticSite(kind);
      site.serve(fresh, 404);
      await site.visit('/a');
      await site.holds(1);
      expect((await site.visit('/a')).error).toEqual(
        jasmine.objectContaining({ status: 404, error: 1 }),
      );
    });

    it('drops a record by its group, and by a Location', async () => {
      const site = semanticSite(kind);
      site.serve({ ...fresh, 'Cache-Groups': '"x"' });
      await site.visit('/a');
      site.serve(fresh);
      await site.visit('/b');
      await site.visit('/c');
      await site.holds(3);

      site.serve({ 'Cache-Group-Invalidation': '"x"', Location: '/b' });
      const page = site.open();
      page.http.post('/new', null).subscribe();
      await site.holds(1);
      expect(await page.manager.keys()).toEqual(['/c']);
    });

    it('drops the record when the next answer is no-store', async () => {
      const site = semanticSite(kind);
      site.serve(fresh);
      await site.visit('/a');
      await site.holds(1);
      site.serve({ 'Cache-Control': 'no-store' });
      await site.visit('/a', { policy: 'network-only', ttl: 60_000 });
      await site.holds(0);
      expect((await site.visit('/a')).bodies).toEqual([3]);
    });
  });
}

describe('HTTP semantics with a storage', () => {
  it('keeps what varies by a credential in memory', async () => {
    const site = semanticSite(CUSTOM, { config: { scope: () => 'A' } });
    site.serve({ ...fresh, Vary: 'Authorization' });
    const page = site.open();
    await page.body('/a', {}, { Authorization: 'secret' });
    await page.body('/b');
    await site.holds(1);
    expect(await page.body('/a', {}, { Authorization: 'secret' })).toBe(1);
    expect(await site.open().manager.keys()).toEqual(['/b']);
  });

  it("gives no tab another tab's variant", async () => {
    const site = semanticSite(INDEXED_DB, { features: [withTabSync()] });
    site.backend.respond = (call) =>
      call.reply(call.request.headers.get('Tenant'), { headers: { ...fresh, Vary: 'Tenant' } });
    const bodies = ['a', 'b'].map((Tenant) => site.open().body('/a', {}, { Tenant }));
    expect(await Promise.all(bodies)).toEqual(['a', 'b']);
  });

  describe('that servers share', () => {
    const onServer = { providers: [{ provide: PLATFORM_ID, useValue: 'server' }] };
    const shared = { storage: 'custom' };

    it('takes s-maxage for the lifetime, and serves nothing past it', async () => {
      const clock = fakeClock();
      const site = semanticSite(CUSTOM, onServer);
      site.serve({ 'Cache-Control': 'max-age=600, s-maxage=60', ETag: '"1"' });
      await site.visit('/a', shared);
      await site.holds(1);
      clock.advance(59_000);
      expect((await site.visit('/a', shared)).sources).toEqual(['cache']);
      clock.advance(1000);
      const late = await site.visit('/a', { ...shared, policy: 'cache-only' });
      expect(statusOf(late.error)).toBe(504);
    });

    it('puts no stored error into the page, where it would read as a success', async () => {
      const transferred: unknown[] = [];
      const transferCache: HttpInterceptorFn = (request, next) =>
        next(request).pipe(
          tap((event) => event instanceof HttpResponse && transferred.push(event)),
        );
      const root = { provide: ROOT_INTERCEPTORS, useValue: transferCache, multi: true };
      const site = semanticSite(CUSTOM, { providers: [...onServer.providers, root] });
      site.serve(fresh, 404);
      await site.visit('/a', shared);
      await site.holds(1);
      expect(statusOf((await site.visit('/a', shared)).error)).toBe(404);
      expect([site.backend.calls.length, transferred]).toEqual([1, []]);
    });
  });
});
