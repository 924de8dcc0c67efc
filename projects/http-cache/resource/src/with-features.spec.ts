import { withHttpSemantics, withTabSync } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { Origin } from '../../test/outbox';
import { createSite, ENCRYPTED, INDEXED_DB, LOCAL, STORAGES } from '../../test/storages';
import { messagesDelivered, passTime, until } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

describe('a cachedResource under HTTP semantics', () => {
  for (const directive of ['max-age=60', 'max-age=0, must-revalidate', 'no-cache', 'no-store']) {
    it(`follows reloads, updates and invalidations, and then rests: ${directive}`, async () => {
      const app = createApp({ features: [withHttpSemantics()] });
      const reply = async (body: string) => {
        await settle();
        expect(app.backend.open.length).toBe(1);
        app.backend.last.reply(body, {
          headers: { 'Cache-Control': directive, ETag: `"${body}"` },
        });
        await settle();
      };
      const todos = mount(app, '/todos');
      await reply('a');
      expect([todos.value(), todos.isStale()]).toEqual(['a', directive !== 'max-age=60']);
      todos.reload();
      await reply('b');

      app.http
        .put('/new', 1, { context: withOptimisticUpdate('/todos', (b) => `${b}!`) })
        .subscribe();
      expect(todos.value()).toBe('b!');
      await reply('done');
      await reply('c');
      expect([todos.value(), todos.error(), app.backend.open]).toEqual(['c', undefined, []]);
    });
  }

  it('does not take a reply that varies from its request', async () => {
    const app = createApp({ features: [withHttpSemantics()] });
    const headers = { 'Cache-Control': 'max-age=60', Vary: 'Theme' };
    app.get('/logo', {}, { Theme: 'light' });
    app.backend.last.reply('light', { headers });
    app.get('/logo', {}, { Theme: 'dark' });
    const logo = mount(app, () => ({ url: '/logo', headers: { Theme: 'light' } }));
    app.backend.last.reply('dark', { headers });
    await settle();
    expect([logo.value(), logo.isRefreshing()]).toEqual(['light', false]);
  });

  it('is fresh again after a 304', async () => {
    const app = createApp({ features: [withHttpSemantics()] });
    const todos = mount(app, '/todos', { refreshOnReconnect: true });
    app.backend.last.reply(['a'], { headers: { 'Cache-Control': 'max-age=0', ETag: '"a"' } });
    window.dispatchEvent(new Event('online'));
    app.backend.last.reply(null, { status: 304, headers: { 'Cache-Control': 'max-age=60' } });
    await settle();
    expect([todos.value(), todos.isStale(), todos.isRefreshing()]).toEqual([['a'], false, false]);
  });
});

describe('live data in a storage', () => {
  for (const kind of STORAGES) {
    it(`is there after a reload, without the optimistic update: ${kind.name}`, async () => {
      const site = createSite(kind);
      const before = site.open();
      site.backend.respond = (call) => call.request.method === 'GET' && call.reply('real');
      before.http
        .put('/new', 1, { context: withOptimisticUpdate('/todos', () => 'hoped') })
        .subscribe();
      const shown = mount(before, '/todos');
      await until(() => shown.value() === 'hoped');
      await site.holds(1);
      before.destroy();

      const todos = mount(site.open(), '/todos');
      await until(todos.hasValue);
      expect([todos.value(), todos.isStale(), site.backend.calls.length]).toEqual([
        'real',
        false,
        2,
      ]);
    });
  }
});

describe('a cachedResource in two tabs', () => {
  const setups = [
    ...[LOCAL, INDEXED_DB, ENCRYPTED].map((kind) => ({ kind, storage: undefined, features: [] })),
    { kind: LOCAL, storage: 'memory', features: [withTabSync()] },
  ];
  for (const { kind, storage, features } of setups) {
    it(`follows the other tab, and then rests: ${storage ?? kind.name}`, async () => {
      const site = createSite(kind, { storage });
      const tabs = [site.open({ features }), site.open({ features })];
      // Never fresh, so that any read but a peek would reach the network.
      const options = { bucket: 'todos', policy: 'network-first', ttl: 0 } as const;
      const [here, there] = tabs.map((tab) => mount<unknown>(tab, '/todos', options));
      const rest = async () => {
        let count: number;
        do {
          count = site.backend.calls.length;
          for (const tab of tabs) {
            await tab.storageSettled();
            await messagesDelivered();
          }
          passTime(100);
          await settle();
        } while (
          count !== site.backend.calls.length ||
          here.isRefreshing() ||
          there.isRefreshing()
        );
      };
      await until(() => here.hasValue() && there.hasValue());
      await rest();

      site.backend.respond = (call) => call.reply('reloaded');
      here.reload();
      await until(() => there.value() === 'reloaded');

      site.backend.respond = (call) => call.reply('refreshed');
      await tabs[0].manager.delete({ bucket: 'todos' });
      await until(() => here.value() === 'refreshed' && there.value() === 'refreshed');
      await rest();
      // At most one for each tab to load, one to reload, and one for each tab to refresh.
      expect(site.backend.calls.length).toBeLessThanOrEqual(5);

      await tabs[0].manager.set('/todos', 'set');
      await until(() => there.value() === 'set');
    });
  }
});

describe('an optimistic update in the outbox', () => {
  async function queue() {
    const origin = new Origin();
    const tab = origin.open();
    void tab.manager.set('/list', ['a']);
    const list = mount(tab, '/list');
    origin.goOffline();
    await tab.write('b', {
      context: withOptimisticUpdate<string[]>('/list', (all) => [...all, 'b']),
    });
    expect([list.value(), tab.pending()]).toEqual([['a', 'b'], ['b']]);
    return { origin, tab, list };
  }

  it("gives way to the server's version on delivery", async () => {
    const { origin, tab, list } = await queue();
    origin.backend.respond = (call) => call.reply(['a', 'B']);
    await tab.outbox.flush();
    await settle();
    expect(list.value()).toEqual(['a', 'B']);
  });

  it('is taken back when the write fails for good', async () => {
    const { origin, tab, list } = await queue();
    origin.answerWith(422);
    await tab.outbox.flush();
    expect([list.value(), tab.failed()]).toEqual([['a'], ['b']]);
  });

  it('is taken back when the write is discarded', async () => {
    const { tab, list } = await queue();
    await tab.outbox.discard(tab.outbox.pending()[0].id);
    expect(list.value()).toEqual(['a']);
  });
});
