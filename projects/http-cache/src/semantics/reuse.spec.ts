import { type CacheOptions, withCache } from 'ngx-http-cache';
import { semanticApp, statusOf } from '../../test/semantics';
import { passTime, pause, until } from '../../test/time';
import { watch } from '../../test/watch';

describe('HTTP semantics: reuse', () => {
  /** An app whose entry for `/a` is so many seconds old. */
  function aged(seconds: number, directives: string, options?: CacheOptions) {
    const app = semanticApp();
    app.prime({ 'Cache-Control': directives, ETag: '"1"' }, options);
    app.wait(seconds);
    return {
      ...app,
      asking: (directives: string) => app.get('/a', {}, { 'Cache-Control': directives }),
      inMode: (cache: RequestCache, options?: CacheOptions) =>
        watch(app.http.get('/a', { cache, context: withCache(options), observe: 'response' })),
    };
  }

  describe("a request's directives", () => {
    const cases: [age: number, directives: string, sources: string[]][] = [
      [30, 'max-age=31', ['cache']],
      [30, 'max-age=29', []],
      [0, 'max-age=0', []],
      [0, 'no-cache', []],
      [0, 'max-age=soon', []],
      [30, 'min-fresh=29', ['cache']],
      [30, 'min-fresh=31', []],
      [70, 'max-stale=11', ['stale']],
      [70, 'max-stale=9', []],
      [70, 'max-stale=much', []],
      [9000, 'max-stale', ['stale']],
      [70, 'max-stale, max-age=65', []],
    ];
    for (const [age, directives, sources] of cases) {
      it(`${directives} ${sources.length ? 'takes' : 'revalidates'} an entry of ${age} s`, () => {
        const app = aged(age, 'max-age=60');
        expect<string[]>(app.asking(directives).sources).toEqual(sources);
        expect(app.backend.last.request.headers.has('If-None-Match')).toBe(!sources.length);
      });
    }

    it('Pragma: no-cache revalidates', () => {
      expect(aged(0, 'max-age=60').hits('/a', {}, { Pragma: 'no-cache' })).toBeFalse();
    });

    it('only-if-cached gives a fresh entry or a 504', () => {
      const app = aged(0, 'max-age=60');
      expect(app.asking('only-if-cached').bodies).toEqual(['old']);
      app.wait(60);
      expect(statusOf(app.asking('only-if-cached').error)).toBe(504);
      expect(app.asking('only-if-cached, max-stale').bodies).toEqual(['old']);
      expect(app.backend.calls.length).toBe(1);
    });

    it('no-store, as a directive or a mode, neither reads, shares nor writes', () => {
      const app = aged(0, 'max-age=60');
      const callers = [app.asking('no-store'), app.inMode('no-store', { ttl: 60_000 })];
      const headers = { 'Cache-Control': 'max-age=60' };
      app.backend.open.forEach((call, index) => call.reply(index, { headers }));
      expect([...callers, app.get('/a')].map(({ bodies }) => bodies)).toEqual([[0], [1], ['old']]);
    });
  });

  describe('fetch cache modes', () => {
    it('no-cache revalidates, unless the entry is fresh and immutable', () => {
      const app = aged(0, 'max-age=60, immutable');
      expect(app.inMode('no-cache').sources).toEqual(['cache']);
      app.wait(60);
      app.inMode('no-cache');
      app.backend.last.reply(null, { status: 304, headers: { 'Cache-Control': 'max-age=60' } });
      app.inMode('no-cache');
      expect(app.backend.last.request.headers.has('If-None-Match')).toBeTrue();
      expect(app.backend.calls.length).toBe(3);
    });

    it('reload makes a new request without validators, and stores its answer', () => {
      const app = aged(60, 'max-age=60, immutable');
      app.get('/a');
      app.inMode('reload');
      const { request } = app.backend.last;
      expect([request.cache, request.headers.keys()]).toEqual(['reload', []]);
      app.backend.last.reply('new', { headers: { 'Cache-Control': 'max-age=60' } });
      expect(app.get('/a').bodies).toEqual(['new']);
    });

    it('force-cache and only-if-cached take a stale entry, and differ without one', () => {
      const app = aged(9000, 'max-age=60');
      expect(app.inMode('force-cache').sources).toEqual(['stale']);
      expect(app.inMode('only-if-cached').sources).toEqual(['stale']);
      app.manager.clear();
      expect(statusOf(app.inMode('only-if-cached').error)).toBe(504);
      app.inMode('force-cache');
      expect(app.backend.calls.length).toBe(2);
    });

    it('a forced request that outlasts networkTimeout is not made twice', async () => {
      const app = aged(0, 'max-age=60');
      const caller = app.inMode('no-cache', { policy: 'network-first', networkTimeout: 0 });
      await until(() => caller.isComplete);
      expect([app.backend.calls.length, app.backend.open.length]).toEqual([2, 1]);
    });
  });

  describe('stale-while-revalidate', () => {
    it('serves the entry and revalidates behind it, within its window', () => {
      const app = aged(89, 'max-age=60, stale-while-revalidate=30');
      const caller = app.get('/a');
      expect([caller.sources, caller.isComplete]).toEqual([['stale'], true]);
      app.backend.last.reply(null, { status: 304 });
      expect(app.get('/a').sources).toEqual(['cache']);
      app.wait(90);
      expect(app.get('/a').sources).toEqual([]);
    });

    it('keeps a response that has neither a lifetime nor a validator', () => {
      const app = semanticApp();
      app.prime({ 'Cache-Control': 'max-age=0, stale-while-revalidate=30' });
      expect(app.get('/a').sources).toEqual(['stale']);
    });
  });

  describe('stale-if-error', () => {
    const granted = 'max-age=60, stale-if-error=30';

    for (const status of [0, 500, 502, 503, 504, 401, 403, 404]) {
      const hides = status === 0 || status >= 500;
      it(`${hides ? 'hides' : 'passes on'} status ${status}`, () => {
        const app = aged(89, granted);
        const caller = app.get('/a');
        app.backend.last.fail(status);
        expect(statusOf(caller.error)).toBe(hides ? undefined : status);
        expect(caller.sources).toEqual(hides ? ['stale'] : []);
      });
    }

    it('ends with its window, even while the request waits', () => {
      const app = aged(89, granted);
      const caller = app.get('/a');
      app.wait(1);
      app.backend.last.fail();
      expect(statusOf(caller.error)).toBe(0);
    });

    it('may come from the request, and is off without either', () => {
      const app = aged(70, 'max-age=60');
      const callers = [app.asking('stale-if-error=30'), app.get('/a')];
      app.backend.last.fail();
      expect(callers.map(({ sources }) => sources)).toEqual([['stale'], []]);
    });

    it('is refused by staleIfError: false', () => {
      const app = aged(70, granted);
      const caller = app.get('/a', { staleIfError: false });
      app.backend.last.fail();
      expect(statusOf(caller.error)).toBe(0);
    });

    it('does not bring networkTimeout into play', async () => {
      const caller = aged(70, granted).get('/a', { networkTimeout: 0 });
      passTime(5);
      await pause();
      expect(caller.bodies).toEqual([]);
    });
  });

  const usingStale: CacheOptions[] = [
    { staleIfError: true },
    { policy: 'stale-while-revalidate' },
    { policy: 'cache-and-network' },
    { policy: 'network-first' },
    { policy: 'cache-only' },
  ];
  for (const options of usingStale) {
    const offline = (directives: string) => {
      const app = aged(70, directives);
      const caller = app.get('/a', options);
      app.backend.open.forEach((call) => call.fail());
      return caller;
    };

    it(`${JSON.stringify(options)} uses a stale entry`, () => {
      expect(offline('max-age=60').sources).toEqual(['stale']);
    });

    for (const directive of ['must-revalidate', 'no-cache']) {
      it(`${JSON.stringify(options)} uses no stale entry under ${directive}`, () => {
        const caller = offline(`max-age=60, ${directive}, stale-while-revalidate=99`);
        expect(caller.bodies).toEqual([]);
        expect(caller.error).toBeDefined();
      });
    }
  }

  it('lets neither max-stale nor force-cache override must-revalidate', () => {
    const app = aged(70, 'max-age=60, must-revalidate');
    expect([app.asking('max-stale').bodies, app.inMode('force-cache').bodies]).toEqual([[], []]);
  });

  it('falls back on no must-revalidate entry that expired while the request waited', () => {
    const app = aged(59, 'max-age=60, must-revalidate');
    const caller = app.get('/a', { policy: 'network-first' });
    app.wait(1);
    app.backend.last.fail();
    expect(statusOf(caller.error)).toBe(0);
  });

  for (const [directives, bodies] of [
    ['max-age=60', ['newer']],
    ['max-age=60, must-revalidate', []],
  ] as const) {
    it(`weighs an outdated entry that came while the request waited: ${directives}`, () => {
      const app = aged(0, 'max-age=60');
      void app.manager.revalidate('/a');
      app.get('/a');
      void app.manager.revalidate('/a');
      const caller = app.get('/a');
      const [earlier, own] = app.backend.open;
      earlier.reply('newer', { headers: { 'Cache-Control': directives } });
      own.fail();
      expect(caller.bodies).toEqual([...bodies]);
    });
  }

  it("keeps a response without headers for a request's policy", () => {
    const app = semanticApp();
    app.prime({}, { policy: 'stale-while-revalidate' });
    expect(app.get('/a', { policy: 'stale-while-revalidate' }).sources).toEqual(['stale']);
  });
});
