import { HttpErrorResponse } from '@angular/common/http';
import type { CacheOptions, CachePolicy } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { fakeClock } from '../../test/time';

describe('policies', () => {
  const TTL = 1000;

  /** An app whose entry for `/a` is `'old'`, and so many milliseconds old. */
  function aged(age: number, options: CacheOptions) {
    const clock = fakeClock();
    const app = createApp({ config: { ttl: TTL } });
    app.get('/a', options);
    app.backend.last.reply('old');
    clock.advance(age);
    return { ...app, clock };
  }

  describe('maxStale', () => {
    const keeping: CacheOptions[] = [
      { staleIfError: true },
      { policy: 'stale-while-revalidate' },
      { policy: 'cache-and-network' },
      { policy: 'network-first' },
    ];
    for (const options of keeping) {
      it(`keeps an entry of ${JSON.stringify(options)} for 24 hours past its ttl`, () => {
        const app = aged(TTL + 86_400_000 - 1, options);
        expect(app.get('/a', { policy: 'cache-only' }).sources).toEqual(['stale']);
        app.clock.advance(1);
        expect(app.get('/a', { policy: 'cache-only' }).sources).toEqual([]);
      });
    }

    for (const policy of ['cache-first', 'network-only'] as const) {
      it(`keeps no stale entry of ${policy}, which cannot use one`, () => {
        expect(aged(TTL, { policy }).get('/a', { policy: 'cache-only' }).sources).toEqual([]);
      });
    }

    it("is the shorter of the writer's and the reader's", () => {
      const app = aged(TTL + 400, { policy: 'network-first', maxStale: 500 });
      const read = (maxStale: number) => app.get('/a', { policy: 'cache-only', maxStale }).sources;
      expect([read(400), read(401)]).toEqual([[], ['stale']]);
      app.clock.advance(100);
      expect(read(Infinity)).toEqual([]);
    });

    it('survives a forced refresh', () => {
      const app = aged(0, { policy: 'stale-while-revalidate' });
      app.get('/a', { policy: 'network-only' });
      app.backend.last.reply('new');
      app.clock.advance(TTL);
      expect(app.get('/a', { policy: 'stale-while-revalidate' }).bodies).toEqual(['new']);
    });

    it('does not outlast idle, or cross versions', () => {
      const app = aged(TTL, { policy: 'network-first', idle: 2 * TTL, version: 1 });
      const read = (version: number) => app.get('/a', { policy: 'cache-only', version }).sources;
      expect([read(2), read(1)]).toEqual([[], ['stale']]);
      app.clock.advance(2 * TTL);
      expect(read(1)).toEqual([]);
    });
  });

  it('takes a policy from the request, else a rule, else the config', () => {
    const rules = [{ match: '/ruled', policy: 'network-only' as const }];
    const app = createApp({ config: { policy: 'cache-only', rules } });
    app.backend.count();
    const callers = [app.get('/a'), app.get('/ruled'), app.get('/ruled')];
    callers.push(app.get('/ruled', { policy: 'cache-first' }));
    expect(callers.map(({ bodies }) => bodies)).toEqual([[], [1], [2], [2]]);
  });

  it('answers a cache-only miss with a 504 that names the URL, even beside a flight', () => {
    const app = createApp();
    app.get('/a?b=1');
    const { error } = app.get('/a?b=1', { policy: 'cache-only' });
    expect(error).toBeInstanceOf(HttpErrorResponse);
    expect(error).toEqual(jasmine.objectContaining({ status: 504, url: '/a?b=1' }));
  });

  it('lets network-only overtake a flight, whose later reply does not replace its own', () => {
    const app = createApp();
    const callers = [app.get('/a'), app.get('/a', { policy: 'network-only' })];
    app.backend.calls[1].reply('new');
    app.backend.calls[0].reply('old');
    expect([...callers, app.get('/a')].map(({ bodies }) => bodies)).toEqual([
      ['old'],
      ['new'],
      ['new'],
    ]);
  });

  it('keeps the entry when a forced refresh fails or is cancelled', () => {
    const app = aged(0, {});
    const failed = app.get('/a', { policy: 'network-only' });
    app.backend.last.fail(503);
    app.get('/a', { policy: 'network-only' }).leave();
    expect([!!failed.error, app.backend.last.isAborted]).toEqual([true, true]);
    expect(app.get('/a').bodies).toEqual(['old']);
  });

  for (const policy of ['stale-while-revalidate', 'cache-and-network'] as CachePolicy[]) {
    describe(`the refresh behind ${policy}`, () => {
      const options = { policy };

      it('is one request for all, and outlives its callers', () => {
        const app = aged(TTL, options);
        [1, 2, 3].forEach(() => app.get('/a', options).leave());
        expect(app.backend.open.length).toBe(1);
        app.backend.last.reply('new');
        expect(app.get('/a').bodies).toEqual(['new']);
      });

      it('outlives the caller whose flight it joined', () => {
        const app = aged(TTL, options);
        const waiting = app.get('/a');
        app.get('/a', options).leave();
        waiting.leave();
        expect([app.backend.calls.length, app.backend.open.length]).toEqual([2, 1]);
      });

      for (const status of [0, 400, 429, 500, 401, 403, 404, 410]) {
        const deletes = [401, 403, 404, 410].includes(status);
        it(`reports status ${status} on events only, and ${deletes ? 'deletes' : 'keeps'} the entry`, () => {
          const app = aged(TTL, options);
          const callers = [app.get('/a', options), app.get('/a', options)];
          app.backend.last.fail(status);
          for (const { bodies, error, isComplete } of callers) {
            expect([bodies, error, isComplete]).toEqual([['old'], undefined, true]);
          }
          expect(app.errors()).toEqual([jasmine.objectContaining({ status })]);
          expect(app.get('/a', options).bodies).toEqual(deletes ? [] : ['old']);
        });
      }

      it('fails a caller who joined it with no entry to show', () => {
        const app = aged(TTL, options);
        app.get('/a', options);
        const waiting = app.get('/a');
        app.backend.last.fail(503);
        expect(waiting.error).toEqual(jasmine.objectContaining({ status: 503 }));
      });

      it('neither replaces nor deletes what was set meanwhile', () => {
        const app = aged(TTL, options);
        for (const status of [200, 404]) {
          app.get('/a', options);
          app.manager.set('/a', 'set', options);
          app.backend.last.reply('late', { status });
          expect(app.manager.peek('/a')?.body).toBe('set');
          app.clock.advance(TTL);
        }
      });

      it('does not bring back a deleted entry', () => {
        const app = aged(TTL, { ...options, bucket: 'b' });
        app.get('/a', options);
        app.manager.delete({ bucket: 'b' });
        app.backend.last.reply('late');
        expect(app.manager.stats().entries).toBe(0);
      });

      it('keeps the entry if the new body fails the schema', () => {
        const app = aged(TTL, options);
        const schema = (body: unknown): body is string => typeof body === 'string';
        app.get('/a', { ...options, schema });
        app.backend.last.reply(7);
        expect(app.get('/a', { policy: 'cache-only' }).bodies).toEqual(['old']);
      });

      it('is aborted with the app, and ends its stream', () => {
        const app = aged(TTL, options);
        const caller = app.get('/a', options);
        app.destroy();
        expect([caller.isComplete, app.backend.last.isAborted]).toEqual([true, true]);
      });
    });
  }
});
