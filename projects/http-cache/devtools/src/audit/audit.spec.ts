import { HttpClient } from '@angular/common/http';
import { ErrorHandler, inject, InjectionToken } from '@angular/core';
import {
  type CacheOptions,
  withCache,
  withHttpSemantics,
  withInvalidation,
  withRevalidation,
} from 'ngx-http-cache';
import {
  type CacheAuditOptions,
  type CacheMismatch,
  withCacheAudit,
} from 'ngx-http-cache/devtools';
import { viaOutbox } from 'ngx-http-cache/offline';
import { withOptimisticUpdate } from 'ngx-http-cache/resource';
import { type App, type AppOptions, createApp } from '../../../test/app';
import { Origin } from '../../../test/outbox';
import { fakeClock, pause, until } from '../../../test/time';

/** An app that has `/posts` stored as `{ likes: 1 }`. */
function audited(options?: CacheAuditOptions, setup: AppOptions = {}, cached?: CacheOptions) {
  const mismatches: CacheMismatch[] = [];
  const audit = withCacheAudit({ onMismatch: (mismatch) => mismatches.push(mismatch), ...options });
  const app = createApp({ ...setup, features: [...(setup.features ?? []), audit] });
  app.get('/posts', cached);
  app.backend.last.reply({ likes: 1 }, { headers: { ETag: '"1"', 'Cache-Control': 'max-age=60' } });
  return { ...app, mismatches };
}

/** Makes a hit, and gives the repeat that follows it. */
async function hit(app: App, url = '/posts') {
  expect(app.get(url).sources).toEqual(['cache']);
  const count = app.backend.calls.length;
  await pause();
  expect(app.backend.calls).toHaveSize(count + 1);
  return app.backend.last;
}

async function answerHit(app: App, body: unknown, status = 200, url = '/posts') {
  (await hit(app, url)).reply(body, { status });
  await pause();
}

function startWrite(app: App, url: string) {
  const subscription = app.http.post(url, null).subscribe({ error: () => undefined });
  return Object.assign(app.backend.last, { leave: () => subscription.unsubscribe() });
}

describe('withCacheAudit', () => {
  it('reports where a hit differs, with the writes since the entry was stored', async () => {
    fakeClock();
    const app = audited();
    startWrite(app, '/before').reply(null);
    app.get('/posts', { policy: 'network-only' });
    app.backend.last.reply({ likes: 1 });
    startWrite(app, '/posts/1/like').reply(null);
    startWrite(app, '/refused').fail(422);
    startWrite(app, '/lost').fail(0);
    startWrite(app, '/left').leave();
    await answerHit(app, { likes: 2 });
    const writes = ['/posts/1/like', '/lost', '/left'].map((url) => ({ method: 'POST', url }));
    expect(app.mismatches).toEqual([
      { key: '/posts', path: 'likes', cached: 1, actual: 2, writes },
    ]);
  });

  it('reports nothing for an equal body, or for members in `ignore` at any depth', async () => {
    const app = audited({ ignore: ['sentAt'] });
    await answerHit(app, { likes: 1 });
    void app.manager.set('/posts', [{ sentAt: 1, likes: 1 }]);
    await answerHit(app, [{ sentAt: 2, likes: 1 }]);
    expect(app.mismatches).toEqual([]);
  });

  it('reports an entry whose URL is gone', async () => {
    const app = audited();
    await answerHit(app, null, 404);
    expect(app.mismatches).toEqual([
      { key: '/posts', path: '', cached: { likes: 1 }, actual: undefined, writes: [] },
    ]);
  });

  it('audits a public entry, whoever is signed in', async () => {
    const app = audited({}, { config: { scope: () => 'A' } }, { public: true });
    app.get('/posts', { public: true });
    await pause();
    app.backend.last.reply({ likes: 2 });
    await pause();
    expect(app.mismatches.map(({ path }) => path)).toEqual(['likes']);
  });

  it('takes a stored 404 for right until the URL exists', async () => {
    const app = audited({}, { features: [withHttpSemantics()] });
    app.get('/gone');
    app.backend.last.reply('No', { status: 404, headers: { 'Cache-Control': 'max-age=60' } });
    for (const status of [404, 200]) {
      app.get('/gone');
      await pause();
      app.backend.last.reply('Text', { status });
      await pause();
    }
    expect(app.mismatches).toEqual([
      { key: '/gone', path: '', cached: undefined, actual: 'Text', writes: [] },
    ]);
  });

  it('goes on after a 500 that HTTP semantics takes to have changed nothing', async () => {
    const app = createApp({ features: [withCacheAudit(), withHttpSemantics()] });
    void app.manager.set('/posts', 1);
    startWrite(app, '/like').fail(500);
    await hit(app);
  });

  it('waits for a write in the outbox, and then counts it', async () => {
    const mismatches: CacheMismatch[] = [];
    const audit = withCacheAudit({ onMismatch: (mismatch) => mismatches.push(mismatch) });
    const origin = new Origin();
    origin.holdRequests();
    const tab = origin.open({ features: [audit] });
    void tab.manager.set('/posts', 1);
    tab.http.post('/like', null, { context: viaOutbox() }).subscribe();
    await until(() => origin.backend.open.length);
    tab.get('/posts');
    await pause();
    expect(origin.backend.calls).toHaveSize(1);

    origin.accept(origin.backend.last);
    await until(() => !tab.outbox.pending().length);
    await answerHit(tab, 2);
    expect(mismatches.map(({ writes }) => writes)).toEqual([[{ method: 'POST', url: '/like' }]]);
  });

  for (const status of [200, 404, 500]) {
    it(`changes no entry, event or stat when the repeat gets a ${status}`, async () => {
      const app = audited({
        onMismatch: ({ cached }) => Object.assign(Object(cached), { likes: 9 }),
      });
      const repeat = await hit(app);
      const before = [[...app.events], app.manager.stats()];
      repeat.reply('other', { status });
      await pause();
      expect([app.events, app.manager.stats()]).toEqual(before);
      expect(app.manager.peek('/posts')!.body).toEqual({ likes: 1 });
    });
  }

  it("gets past the browser's cache, with no validator and no header for another origin", async () => {
    const app = audited({}, { features: [withHttpSemantics()] });
    const { request } = await hit(app);
    expect([request.cache, request.headers.keys()]).toEqual(['no-cache', ['Cache-Control']]);

    void app.manager.set('https://api.example.com/tags', 1);
    const foreign = (await hit(app, 'https://api.example.com/tags')).request;
    expect([foreign.cache, foreign.headers.keys()]).toEqual(['no-cache', []]);
  });

  it('repeats a POST that is a read, with its body, and does not count it as a write', async () => {
    const app = audited();
    app.backend.count();
    const search = () =>
      app.http.post('/search', { text: 'a' }, { context: withCache() }).subscribe();
    search();
    search();
    await pause();
    expect(app.backend.last.request.body).toEqual({ text: 'a' });
    expect(app.mismatches).toEqual([
      { key: '/search', path: '', cached: 2, actual: 3, writes: [] },
    ]);
  });

  it('repeats the share of the hits that `sample` says, and an entry once at a time', async () => {
    const app = audited({ sample: 0.25 });
    const random = spyOn(Math, 'random').and.returnValue(0.25);
    app.get('/posts');
    await pause();
    expect(app.backend.open).toHaveSize(0);
    random.and.returnValue(0.24);
    app.get('/posts');
    app.get('/posts');
    await pause();
    expect(app.backend.open).toHaveSize(1);
  });

  it('causes no warning where the service behind `scope` writes while it is created', () => {
    const warn = spyOn(console, 'warn');
    const USER = new InjectionToken<string>('User');
    const useFactory = () => {
      inject(HttpClient).post('/session', {}).subscribe();
      return 'ann';
    };
    const { injector } = createApp({
      config: { scope: () => inject(USER) },
      features: [withCacheAudit()],
      providers: [{ provide: USER, useFactory }],
    });
    expect(injector.get(USER)).toBe('ann');
    expect(warn).not.toHaveBeenCalled();
  });

  it('aborts its repeats with the app', async () => {
    const app = audited();
    const repeat = await hit(app);
    app.destroy();
    expect(repeat.isAborted).toBeTrue();
  });

  it('runs `onMismatch` in an injection context, and hands its error to the ErrorHandler', async () => {
    const FAULT = new InjectionToken<Error>('fault', { factory: () => new Error('No reporter') });
    const handleError = jasmine.createSpy();
    const onMismatch = () => {
      throw inject(FAULT);
    };
    const app = audited(
      { onMismatch },
      { providers: [{ provide: ErrorHandler, useValue: { handleError } }] },
    );
    await answerHit(app, { likes: 2 });
    await answerHit(app, { likes: 2 });
    expect(handleError.calls.allArgs()).toEqual(Array(2).fill([app.injector.get(FAULT)]));
  });

  const wrongOptions = [
    { sample: 2 },
    { sample: NaN },
    { sample: '1' },
    { ignore: 'a' },
    { ignore: [1] },
    { onMismatch: 1 },
    { samples: 1 },
  ];
  for (const options of wrongOptions) {
    it(`refuses ${JSON.stringify(options)}`, () => {
      expect(() => withCacheAudit(options as never)).toThrowError(
        new RegExp(`^NHC601: The option \`${Object.keys(options)[0]}\``),
      );
    });
  }

  it('takes `null` for an option that is not given', async () => {
    await hit(audited({ sample: null, ignore: null }));
  });

  describe('makes no request for', () => {
    const reads: Record<string, [age: number, options: CacheOptions, calls: number]> = {
      'a stale answer that is being refreshed': [2000, { policy: 'stale-while-revalidate' }, 1],
      'a stale answer in place of a failure': [2000, { staleIfError: true }, 1],
      "'cache-and-network'": [0, { policy: 'cache-and-network' }, 1],
      "a fallback of 'network-first'": [0, { policy: 'network-first' }, 1],
      "'cache-only'": [0, { policy: 'cache-only' }, 0],
      'a read that invalidates': [0, { context: withInvalidation('/unread') }, 0],
    };
    for (const [name, [age, options, calls]] of Object.entries(reads)) {
      it(name, async () => {
        const clock = fakeClock();
        const app = audited({}, {}, { ttl: 1000, staleIfError: true });
        clock.advance(age);
        app.backend.respond = (call) => call.fail(503);
        expect(app.get('/posts', options).bodies).toEqual([{ likes: 1 }]);
        await pause();
        expect(app.backend.calls).toHaveSize(1 + calls);
      });
    }

    it('a hit that shows an optimistic update', async () => {
      const app = audited();
      const context = withOptimisticUpdate('/posts', () => ({ likes: 2 }));
      app.http.post('/like', null, { context }).subscribe();
      expect(app.get('/posts').bodies).toEqual([{ likes: 2 }]);
      await pause();
      expect(app.backend.calls).toHaveSize(2);
    });
  });

  describe('reports no mismatch where, during the repeat,', () => {
    let user: string;
    const disturbances: Record<string, (app: App) => unknown> = {
      'a write starts': (app) => startWrite(app, '/like'),
      'a write starts and ends': (app) => startWrite(app, '/like').reply(null),
      'the entry is deleted': (app) => app.manager.delete('/posts'),
      'the entry is outdated': (app) => app.manager.revalidate('/posts'),
      'the entry is replaced': (app) => app.manager.set('/posts', { likes: 2 }),
      'the user changes': () => (user = 'B'),
      'the network fails': (app) => app.backend.last.fail(0),
      'the server fails': (app) => app.backend.last.fail(500),
      'the server is still working': (app) => app.backend.last.reply(null, { status: 202 }),
      'the login expires': (app) => app.backend.last.fail(401),
    };
    for (const [name, disturb] of Object.entries(disturbances)) {
      it(name, async () => {
        user = 'A';
        const features = [withRevalidation({ rules: [{ match: '/like', affects: [] }] })];
        const app = audited({}, { config: { scope: () => user }, features });
        const repeat = await hit(app);
        disturb(app);
        repeat.reply({ likes: 2 });
        await pause();
        expect(app.mismatches).toEqual([]);
      });
    }
  });

  describe('logs by default', () => {
    async function logged(read: string, writes: string[], config = {}) {
      const warn = spyOn(console, 'warn');
      const app = audited({ onMismatch: undefined }, { config });
      void app.manager.set(read, { likes: 1 });
      for (const url of writes) startWrite(app, url).reply(null);
      await answerHit(app, { likes: 2 }, 200, read);
      expect(warn).toHaveBeenCalledTimes(1);
      return warn.calls.mostRecent().args[1] as string;
    }

    const rules: [read: string, writes: string[], rule: string][] = [
      ['/posts/7', ['/posts/7/like'], "{ match: '/posts/:id/like', affects: ['/posts/:id'] }"],
      [
        '/posts?page=2',
        ['/posts/7/like', '/metrics'],
        "{ match: '/posts/:id/like', affects: ['/posts'] }",
      ],
      ['/users/7/likes', ['/posts/7/like'], "{ match: '/posts/:id/like', affects: ['/users'] }"],
      [
        '/posts/7',
        ['/posts/7/comments/7'],
        "{ match: '/posts/:id/comments/:id2', affects: ['/posts/:id'] }",
      ],
    ];
    for (const [read, writes, rule] of rules) {
      it(`the rule that keeps ${read} right after ${writes}`, async () => {
        expect(await logged(read, writes)).toContain(rule);

        const [match, ...affects] = rule.match(/\/[^']*/g)!;
        const app = createApp({ features: [withRevalidation({ rules: [{ match, affects }] })] });
        void app.manager.set(read, 1);
        startWrite(app, writes[0]).reply(null);
        expect(await app.manager.has(read)).toBeFalse();
      });
    }

    it('the place, and a rule without the base URL', async () => {
      const baseUrl = 'https://api.example.com/v1';
      const text = await logged(`${baseUrl}/tags`, [`${baseUrl}/posts/?draft`, '/tags/seen'], {
        baseUrl,
      });
      expect(text).toMatch(/^NHC602: .*v1\/tags .* at likes\./);
      expect(text).toContain("{ match: '/posts', affects: ['/tags'] }");
    });

    it('a shorter life, where this page made no write', async () => {
      expect(await logged('/tags', [])).toContain("{ match: '/tags', ttl:");
    });
  });
});
