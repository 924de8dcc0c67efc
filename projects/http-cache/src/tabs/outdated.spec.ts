import { withRevalidation, withTabSync } from 'ngx-http-cache';
import { firstValueFrom } from 'rxjs';
import type { App } from '../../test/app';
import { ScriptedDriver } from '../../test/scripted-driver';
import { fatesIn } from '../../test/stored-fates';
import { createSite, custom, CUSTOM, ENCRYPTED, INDEXED_DB, LOCAL } from '../../test/storages';
import { fakeClock, messagesDelivered, passTime, passTimeUntil, until } from '../../test/time';

const count = (tab: App, type: string) => tab.events.filter((event) => event.type === type).length;

const kinds = [
  ...[LOCAL, INDEXED_DB, ENCRYPTED, CUSTOM].map((kind) => ({ ...kind, config: {}, syncs: false })),
  { ...CUSTOM, name: 'memory under withTabSync', config: { storage: 'memory' }, syncs: true },
];

for (const kind of kinds) {
  describe(`outdating between tabs that share ${kind.name}`, () => {
    async function twoTabs() {
      const site = createSite(kind, kind.config);
      const features = [withRevalidation(), ...(kind.syncs ? [withTabSync()] : [])];
      const [a, b] = [site.open({ features }), site.open({ features })];
      await a.body('/a');
      await a.body('/unread');
      await a.body('/pinned', { ttl: Infinity });
      await until(() => count(b, 'set') === 3);
      await b.body('/a');
      return { site, a, b };
    }
    const URLS = ['/a', '/unread', '/pinned'];

    it('keeps the entries, in memory and in the storage, and spares the pinned', async () => {
      const { a, b } = await twoTabs();
      await firstValueFrom(a.http.post('/x', {}));
      await until(() => count(b, 'delete'));
      expect(b.events).toContain(jasmine.objectContaining({ key: '/a', kept: true }));
      expect(await fatesIn(b, URLS)).toEqual(['outdated', 'outdated', 'fresh']);
    });

    it('goes by a predicate too', async () => {
      const { a, b } = await twoTabs();
      await a.manager.revalidate((key) => key !== '/pinned');
      await until(() => count(b, 'delete'));
      expect(await fatesIn(b, URLS)).toEqual(['outdated', 'outdated', 'fresh']);
    });

    it('ends with the next reply of either', async () => {
      const { a, b } = await twoTabs();
      await a.manager.revalidate('/a');
      expect(await a.body('/a')).toBe(4);
      await until(() => count(b, 'set') === 4);
      expect(await b.body('/a')).toBe(4);
    });

    it('covers a reply that crossed the news, even after a later decision of its tab', async () => {
      const { site, a, b } = await twoTabs();
      site.backend.respond = undefined;
      b.get('/slow');
      await until(() => site.backend.open.length);
      const outdating = a.manager.revalidate('/slow');
      passTime(5);
      void b.manager.revalidate('/elsewhere');
      site.backend.last.reply('old');
      await outdating;
      await until(() => count(b, 'delete'));
      await b.storageSettled().then(messagesDelivered);
      expect(await fatesIn(b, ['/slow'])).toEqual(['outdated']);
      for (const tab of [a, site.open()])
        expect(await fatesIn(tab, ['/slow'])).not.toEqual(['fresh']);
    });

    it("lasts through another tab's write of unknown outcome, with no 'set' event", async () => {
      fakeClock();
      const { site, a, b } = await twoTabs();
      site.backend.respond = (call) => call.fail();
      a.http.put('/a', {}).subscribe({ error: () => undefined });
      await until(() => count(b, 'delete'));
      site.backend.count();
      expect([await b.body('/a'), await b.body('/a')]).toEqual([5, 6]);
      await b.storageSettled().then(messagesDelivered);
      expect(a.events.filter(({ type, key }) => type === 'set' && key === '/a').length).toBe(1);
      expect(await fatesIn(a, ['/a'])).toEqual(['outdated']);

      const deletions = count(b, 'delete');
      await passTimeUntil(() => count(b, 'delete') > deletions, 100);
      expect([await b.body('/a'), await b.body('/a')]).toEqual([7, 7]);
    });
  });
}

describe('a read of a storage', () => {
  it('is made again if another tab saves its entry meanwhile', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    await site.fill(['/a']);
    const [a, b] = [site.open(), site.open()];
    await a.body('/a');
    driver.holds = (method, key) => method === 'get' && key.includes('/a');
    const body = b.body('/a');
    driver.holds = () => false;
    await a.body('/a', { policy: 'network-only' });
    await until(() => count(b, 'set'));
    driver.release();
    expect([await body, site.backend.calls.length]).toEqual([2, 2]);
  });
});

describe('a tab of the first release', () => {
  async function siteWithOldTab() {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a', '/b']);
    const channel = new BroadcastChannel(`ngx-http-cache:1:${site.namespace}`);
    return { site, channel, page: site.open() };
  }

  it('is heard when it deletes', async () => {
    const { site, channel, page } = await siteWithOldTab();
    await page.body('/a');
    channel.postMessage({ type: 'removed', selectors: [{ lookup: '/a' }], time: Date.now() });
    channel.close();
    await until(() => count(page, 'delete'));
    expect(await fatesIn(page, ['/a', '/b'])).toEqual(['deleted', 'fresh']);
    await site.holds(1);
  });

  it('is told of an outdating in the words that it knows for a deletion', async () => {
    const { channel, page } = await siteWithOldTab();
    const message = new Promise((resolve) => (channel.onmessage = ({ data }) => resolve(data)));
    const now = Date.now();
    await page.manager.revalidate('/a');
    const { type, selectors, time } = (await message) as never;
    expect([type, selectors, time >= now]).toEqual(['removed', [{ lookup: '/a' }], true] as never);
    channel.close();
  });
});
