import { signal } from '@angular/core';
import { type CachePolicy, requestDataChanged, withInvalidation } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { fakeClock } from '../../test/time';

const POLICIES: CachePolicy[] = [
  'cache-first',
  'stale-while-revalidate',
  'cache-and-network',
  'network-first',
  'network-only',
];

describe('a cachedResource and its entry', () => {
  it('refreshes the mounted views of a bucket after a write, with one request per entry', async () => {
    const app = createApp();
    app.backend.count();
    const views = ['/a', '/a', '/b'].map((url) => mount(app, url, { bucket: 'todos' }));
    mount(app, '/unmounted', { bucket: 'todos' }).unmount();
    mount(app, '/other');
    app.backend.respond = undefined;

    app.http.post('/new', 1, { context: withInvalidation({ bucket: 'todos' }) }).subscribe();
    app.backend.last.reply(null);
    await settle();
    expect(app.backend.open.map((call) => call.request.url)).toEqual(['/a', '/b']);
    expect(views[0].snapshot()).toEqual({ status: 'resolved', value: 1 });
    expect([views[0].isStale(), views[0].isRefreshing()]).toEqual([true, true]);

    app.backend.open.forEach((call) => call.reply(`new ${call.request.url}`));
    expect(views.map((view) => view.value())).toEqual(['new /a', 'new /a', 'new /b']);
    expect([views[0].isStale(), views[0].isRefreshing()]).toEqual([false, false]);
  });

  for (const policy of POLICIES) {
    for (const ttl of [0, 1000]) {
      it(`makes one request of a burst, and then rests: ${policy}, ttl ${ttl}`, async () => {
        const app = createApp();
        const views = [1, 2].map(() => mount(app, '/todos', { policy, ttl }));
        app.backend.open.forEach((call) => call.reply('old'));
        await settle();
        const before = app.backend.calls.length;

        for (let count = 0; count < 3; count++) void app.manager.delete('/todos');
        await settle();
        app.backend.last.reply('new');
        await settle();
        expect(views.map((view) => view.value())).toEqual(['new', 'new']);
        expect(app.backend.calls.length).toBe(before + 1);
      });
    }
  }

  it('follows set, and the reload of another view, with no request of its own', async () => {
    const app = createApp();
    app.backend.count();
    const [one, two] = [mount(app, '/todos'), mount(app, '/todos', { policy: 'cache-only' })];
    void app.manager.set('/todos', 'set');
    await settle();
    expect([one.value(), two.value(), two.isStale()]).toEqual(['set', 'set', false]);
    one.reload();
    await settle();
    expect([two.value(), app.backend.calls.length]).toEqual([2, 2]);
  });

  it('fetches its own variant again when set drops it', async () => {
    const app = createApp();
    const clock = fakeClock();
    app.backend.count();
    const french = mount(app, () => ({ url: '/todos', headers: { 'Accept-Language': 'fr' } }));
    clock.advance(1);
    app.get('/todos');
    void app.manager.set('/todos', 'set');
    await settle();
    expect(french.value()).toBe(3);
  });

  it('ignores an eviction, and still hears of buckets that others gave the entry', async () => {
    const app = createApp({ config: { maxEntries: 1 } });
    app.backend.count();
    const todos = mount(app, '/todos');
    app.get('/todos', { bucket: 'lists' });
    app.get('/other');
    await settle();
    expect([todos.value(), todos.isStale()]).toEqual([1, false]);
    void app.manager.delete({ bucket: 'lists' });
    await settle();
    expect(todos.value()).toBe(3);
  });

  it('never shows a reply from before an invalidation', async () => {
    const app = createApp();
    app.get('/todos');
    const todos = mount(app, '/todos');
    void app.manager.delete('/todos');
    app.backend.calls[0].reply('old');
    await settle();
    expect(todos.status()).toBe('loading');
    app.backend.last.reply('new');
    expect(todos.value()).toBe('new');
  });

  it('ends on the newer of two replies that arrive out of order', async () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    app.get('/todos', { policy: 'network-only' });
    app.backend.calls[1].reply('new');
    await settle();
    app.backend.calls[0].reply('old');
    await settle();
    expect(todos.value()).toBe('new');
  });

  it('reads once for one answer', async () => {
    const app = createApp();
    mount(app, '/todos');
    app.backend.last.reply({});
    await settle();
    expect(app.events.map((event) => event.type)).toEqual(['miss', 'set']);
  });

  it('keeps its value through a failed refresh, and goes on following', async () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    app.backend.last.reply('old');
    void app.manager.delete('/todos');
    await settle();
    app.backend.last.fail(503);
    expect(todos.snapshot()).toEqual({ status: 'resolved', value: 'old' });
    expect([todos.isStale(), todos.isRefreshing(), !!todos.error()]).toEqual([true, false, true]);

    void app.manager.delete('/todos');
    await settle();
    app.backend.last.reply('new');
    expect([todos.value(), todos.error()]).toEqual(['new', undefined]);
  });

  for (const status of [401, 403, 404, 410]) {
    it(`does not hide a ${status} behind its old value`, () => {
      const app = createApp();
      const todos = mount(app, '/todos');
      app.backend.last.reply('old');
      todos.reload();
      app.backend.last.fail(status);
      expect([todos.status(), todos.hasValue()]).toEqual(['error', false]);
    });
  }

  it("drops its value when someone else's refresh finds it gone", async () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    app.backend.last.reply('old');
    app.backend.respond = (call) => call.fail(404);
    app.get('/todos', { policy: 'cache-and-network' });
    await settle();
    expect([todos.status(), app.backend.calls.length]).toEqual(['error', 3]);
  });

  for (const policy of ['stale-while-revalidate', 'cache-and-network'] as const) {
    it(`shows a stale entry, and how the refresh behind it goes: ${policy}`, () => {
      const app = createApp();
      const clock = fakeClock();
      void app.manager.set('/todos', 'old', { policy, ttl: 10 });
      clock.advance(10);

      const failing = mount(app, '/todos', { policy });
      expect(failing.snapshot()).toEqual({ status: 'resolved', value: 'old' });
      expect([failing.isStale(), failing.isRefreshing()]).toEqual([true, true]);
      app.backend.last.fail(500);
      expect([failing.value(), failing.isRefreshing(), !!failing.error()]).toEqual([
        'old',
        false,
        true,
      ]);

      const todos = mount(app, '/todos', { policy });
      app.backend.last.reply('new');
      expect([todos.value(), todos.isStale(), todos.isRefreshing()]).toEqual(['new', false, false]);
    });
  }

  it('is not set off by its own clearCachePredicate', async () => {
    const app = createApp();
    app.backend.count();
    const page = signal(1);
    const options = { key: 'todos', clearCachePredicate: requestDataChanged };
    const todos = mount(app, () => `/todos?page=${page()}`, options);
    [1, 2].forEach(() => mount(app, '/always', { clearCachePredicate: () => true }));
    await settle();
    page.set(2);
    await settle();
    expect([todos.value(), app.backend.calls.length]).toEqual([4, 4]);
  });
});
