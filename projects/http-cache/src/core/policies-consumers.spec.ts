import { httpResource } from '@angular/common/http';
import { ApplicationRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { type CacheOptions, type CachePolicy, withCache } from 'ngx-http-cache';
import { firstValueFrom, forkJoin, lastValueFrom, retry, toArray } from 'rxjs';
import { createApp } from '../../test/app';
import { fakeClock, pause, until } from '../../test/time';

/** With a stale entry: the first and the last body that a caller gets, and whether it is renewed. */
const STALE: [CachePolicy, first: string, last: string, isRenewed: boolean][] = [
  ['cache-first', 'new', 'new', true],
  ['stale-while-revalidate', 'old', 'old', true],
  ['cache-and-network', 'old', 'new', true],
  ['network-first', 'new', 'new', true],
  ['network-only', 'new', 'new', true],
  ['cache-only', 'old', 'old', false],
];

describe('policies under their consumers', () => {
  /** An app whose entry for `/a` is `'old'` and stale, and whose server takes a moment. */
  function staleApp(...statuses: number[]) {
    const clock = fakeClock();
    const app = createApp();
    app.manager.set('/a', 'old', { ttl: 1000, staleIfError: true });
    clock.advance(1000);
    app.backend.respond = async (call) => {
      await pause();
      call.reply('new', { status: statuses.shift() });
    };
    const resource = (options: CacheOptions) =>
      httpResource(() => ({ url: '/a', context: withCache(options) }), { injector: app.injector });
    return {
      ...app,
      request: (options: CacheOptions) => app.http.get('/a', { context: withCache(options) }),
      /** An `httpResource`, once the server has nothing more to say. */
      async settledResource(options: CacheOptions) {
        const created = resource(options);
        TestBed.tick();
        await until(() => !created.isLoading() && !app.backend.open.length);
        return created;
      },
    };
  }

  for (const [policy, first, last, isRenewed] of STALE) {
    describe(policy, () => {
      it(`gives firstValueFrom the ${first} body`, async () => {
        const app = staleApp();
        expect<unknown>(await firstValueFrom(app.request({ policy }))).toBe(first);
        await until(() => !app.backend.open.length);
        expect(app.manager.peek('/a')?.body).toBe(isRenewed ? 'new' : undefined);
      });

      it(`gives forkJoin the ${last} body`, async () => {
        const app = staleApp();
        const both = forkJoin([app.request({ policy }), app.request({ policy })]);
        expect<unknown[]>(await lastValueFrom(both)).toEqual([last, last]);
        expect(app.backend.calls.length).toBe(policy === 'network-only' ? 2 : +isRenewed);
      });

      it(`leaves httpResource with the ${last} body`, async () => {
        const resource = await staleApp().settledResource({ policy });
        expect([resource.status(), resource.value()]).toEqual(['resolved', last]);
      });

      it('works under retry, which a failed refresh does not set off', async () => {
        const app = staleApp(429, 429);
        const bodies = await lastValueFrom(app.request({ policy }).pipe(retry(2), toArray()));
        expect<unknown[]>(bodies).toEqual([first]);
        expect(app.backend.calls.length).toBe(first === 'new' ? 3 : +isRenewed);
      });
    });
  }

  it('leaves httpResource with its value when the refresh fails', async () => {
    const resource = await staleApp(500).settledResource({ policy: 'cache-and-network' });
    expect([resource.status(), resource.value()]).toEqual(['resolved', 'old']);
  });

  it('gives httpResource an error for a cache-only miss', async () => {
    const resource = await staleApp().settledResource({ policy: 'cache-only', version: 2 });
    expect([resource.status(), resource.statusCode()]).toEqual(['error', 504]);
  });

  it('falls back before an outer retry hears of the failure', async () => {
    const app = staleApp(503);
    const request = app.request({ policy: 'network-first' }).pipe(retry(2));
    expect<unknown>(await lastValueFrom(request)).toBe('old');
    expect(app.backend.calls.length).toBe(1);
  });

  it('lets the app become stable while a request goes on in the background', async () => {
    const app = staleApp();
    app.backend.respond = undefined;
    app.get('/a', { policy: 'network-first', networkTimeout: 0 });
    app.get('/a', { policy: 'stale-while-revalidate' });
    await TestBed.inject(ApplicationRef).whenStable();
    expect(app.backend.open.length).toBe(1);
  });
});
