import type { CacheConfig, CacheOptions } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { fakeClock, passTime, pause } from '../../test/time';

describe('policies: falling back on the entry', () => {
  const TTL = 1000;
  const withStatus = (status: number) => jasmine.objectContaining({ status });

  beforeEach(() => void fakeClock());

  /** An app whose entry for `/a` is `'old'` and stale. */
  function staleApp(config?: CacheConfig) {
    const app = createApp({ config: { ttl: TTL, ...config } });
    app.get('/a', { staleIfError: true });
    app.backend.last.reply('old');
    passTime(TTL);
    return app;
  }

  for (const options of [{ policy: 'network-first' }, { staleIfError: true }] as CacheOptions[]) {
    describe(JSON.stringify(options), () => {
      for (const status of [0, 500, 502, 503, 504]) {
        it(`answers status ${status} with the entry`, () => {
          const app = staleApp();
          const caller = app.get('/a', options);
          app.backend.last.fail(status);
          expect([caller.bodies, caller.sources, caller.isComplete]).toEqual([
            ['old'],
            ['stale'],
            true,
          ]);
        });
      }

      for (const status of [400, 401, 403, 404, 429, 501]) {
        it(`passes on status ${status}`, () => {
          const app = staleApp();
          const caller = app.get('/a', options);
          app.backend.last.fail(status);
          expect([caller.bodies, caller.error]).toEqual([[], withStatus(status)]);
        });
      }

      it('lets shouldFallBack replace that test', () => {
        const app = staleApp({ shouldFallBack: ({ status }) => status === 429 });
        const limited = app.get('/a', options);
        app.backend.last.fail(429);
        const offline = app.get('/a', options);
        app.backend.last.fail(0);
        expect([limited.bodies, offline.error]).toEqual([['old'], withStatus(0)]);
      });

      it("gives the network's error if shouldFallBack throws, and reports the other", () => {
        const fault = new Error('hook');
        const app = staleApp({ shouldFallBack: jasmine.createSpy().and.throwError(fault) });
        const caller = app.get('/a', options);
        app.backend.last.fail(503);
        expect([caller.error, app.errors()]).toEqual([withStatus(503), [fault]]);
      });

      it('decides for each caller of a shared flight', () => {
        const app = staleApp();
        const [plain, tolerant] = [app.get('/a'), app.get('/a', options)];
        app.backend.last.fail();
        expect([plain.error, tolerant.bodies]).toEqual([withStatus(0), ['old']]);
        expect(app.backend.calls.length).toBe(2);
      });

      it('does not use an entry that was deleted or ran out meanwhile', () => {
        for (const end of ['delete', 'expire']) {
          const app = staleApp({ maxStale: 500 });
          const caller = app.get('/a', options);
          if (end === 'delete') app.manager.delete('/a');
          else passTime(500);
          app.backend.last.fail();
          expect(caller.error).withContext(end).toEqual(withStatus(0));
        }
      });

      it('uses an entry that took the place of the first, unless a schema has not seen it', () => {
        const app = staleApp();
        const schema = (body: unknown): body is string => typeof body === 'string';
        const [plain, checked] = [app.get('/a', options), app.get('/a', { ...options, schema })];
        app.manager.set('/a', 7);
        app.backend.last.fail();
        expect([plain.bodies, checked.error]).toEqual([[7], withStatus(0)]);
      });

      it('tries the network whatever navigator.onLine says', () => {
        spyOnProperty(navigator, 'onLine').and.returnValue(false);
        const app = staleApp();
        const caller = app.get('/a', options);
        app.backend.last.reply('new');
        expect(caller.bodies).toEqual(['new']);
      });

      it('aborts when the caller leaves, and keeps the entry', () => {
        const app = staleApp();
        app.get('/a', options).leave();
        expect(app.backend.last.isAborted).toBeTrue();
        expect(app.get('/a', { policy: 'cache-only' }).bodies).toEqual(['old']);
      });
    });
  }

  describe('networkTimeout', () => {
    const options = { policy: 'network-first', networkTimeout: 300 } as const;

    it('answers with the entry when it passes, and still stores the late reply', () => {
      const app = staleApp();
      const caller = app.get('/a', options);
      passTime(299);
      expect(caller.bodies).toEqual([]);
      passTime(1);
      expect([caller.sources, caller.isComplete]).toEqual([['stale'], true]);

      app.backend.last.reply('late');
      expect([caller.bodies, app.get('/a').bodies]).toEqual([['old'], ['late']]);
      expect(app.backend.calls.length).toBe(2);
    });

    it('treats a late failure as that of a refresh', () => {
      const app = staleApp();
      app.get('/a', options);
      passTime(300);
      app.backend.last.fail(404);
      expect([app.errors(), app.manager.stats().entries]).toEqual([[withStatus(404)], 0]);
    });

    it('goes on waiting where there is no entry, or no longer one', () => {
      const app = staleApp();
      const callers = [app.get('/a', options), app.get('/b', options)];
      app.manager.delete('/a');
      passTime(10_000);
      app.backend.open.forEach((call) => call.reply('new'));
      expect(callers.map(({ bodies }) => bodies)).toEqual([['new'], ['new']]);
    });

    it('runs for each caller of a shared flight', () => {
      const app = staleApp();
      const callers = [app.get('/a', options), app.get('/a', { ...options, networkTimeout: 900 })];
      passTime(300);
      app.backend.last.reply('new');
      expect(callers.map(({ bodies }) => bodies)).toEqual([['old'], ['new']]);
    });

    it('does nothing once the caller has an answer or has left', () => {
      const app = staleApp();
      app.get('/a', options).leave();
      const answered = app.get('/a', options);
      app.backend.last.reply('new');
      passTime(300);
      expect([answered.bodies, app.backend.calls.length]).toEqual([['new'], 3]);
    });

    it('applies to no other policy', () => {
      const caller = staleApp({ networkTimeout: 300 }).get('/a', { staleIfError: true });
      passTime(10_000);
      expect(caller.bodies).toEqual([]);
    });
  });
});

describe('policies: a networkTimeout too long for a timer', () => {
  for (const networkTimeout of [2 ** 31, Infinity]) {
    it(`does not pass at once for ${networkTimeout}`, async () => {
      const app = createApp();
      app.manager.set('/a', 'old');
      const caller = app.get('/a', { policy: 'network-first', networkTimeout });
      passTime(60_000);
      await pause();
      expect(caller.bodies).toEqual([]);
    });
  }
});
