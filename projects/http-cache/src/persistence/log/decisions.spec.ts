import { withInvalidation, withRevalidation } from 'ngx-http-cache';
import { firstValueFrom } from 'rxjs';
import { fatesIn, leavePage } from '../../../test/stored-fates';
import { createSite, STORAGES } from '../../../test/storages';
import { fakeClock, passTimeUntil, pause, until } from '../../../test/time';

const TARGETS = {
  key: '/a',
  bucket: { bucket: 'b' },
  prefix: { prefix: '/a' },
  pattern: /^\/A/i,
  predicate: (key: string) => key === '/a',
};

for (const kind of STORAGES) {
  describe(`in ${kind.name}, after a reload`, () => {
    async function filledSite() {
      const site = createSite(kind);
      await site.fill(['/a'], { bucket: 'b' });
      await site.fill(['/other']);
      return site;
    }

    for (const [name, target] of Object.entries(TARGETS)) {
      it(`an entry that was outdated by ${name} answers offline, and is then renewed`, async () => {
        const site = await filledSite();
        const before = site.open();
        await before.manager.revalidate(target);
        before.destroy();

        const page = site.open();
        expect([await page.manager.has('/a'), await page.manager.keys()]).toEqual([
          false,
          ['/other'],
        ]);
        site.backend.respond = (call) => call.fail();
        expect([await page.body('/a'), await page.body('/other')]).toEqual([1, 2]);
        site.backend.count();
        expect(await page.body('/a')).toBe(4);
        await until(async () => (await fatesIn(site.open(), ['/a']))[0] === 'fresh');
      });

      it(`an entry that was deleted by ${name} is gone, with no idle time between`, async () => {
        const site = await filledSite();
        spyOn(window, 'requestIdleCallback');
        const before = site.open();
        await before.manager.delete(target);
        before.destroy();
        expect(await fatesIn(site.open(), ['/a', '/other'])).toEqual(['deleted', 'fresh']);
      });
    }

    it('the next page cleans up what the last one could not', async () => {
      const site = await filledSite();
      const idle = spyOn(window, 'requestIdleCallback');
      const before = site.open();
      await before.manager.delete({ bucket: 'b' });
      await before.body('/new', { bucket: 'b' });
      await site.holds(3);
      before.destroy();

      idle.and.callThrough();
      await site.open().body('/other');
      await site.holds(2);
      expect(await fatesIn(site.open(), ['/a', '/new'])).toEqual(['deleted', 'fresh']);
    });

    it('a reply that was stored outdated is outdated still, and lives as long', async () => {
      const clock = fakeClock();
      const site = createSite(kind);
      site.backend.respond = undefined;
      const page = site.open();
      page.get('/a', { ttl: 1000 });
      await until(() => site.backend.open.length);
      await page.manager.revalidate('/a');
      site.backend.last.reply('old');
      await site.holds(1);
      page.destroy();

      clock.advance(999);
      expect(await fatesIn(site.open(), ['/a'], { maxStale: 0 })).toEqual(['outdated']);
      clock.advance(1);
      expect(await fatesIn(site.open(), ['/a'])).toEqual(['deleted']);
    });

    it('an unmatched write has spared what is pinned, and a rule what it does not name', async () => {
      const site = createSite(kind);
      await site.fill(['/posts/1/comments', '/posts/12']);
      await site.fill(['/countries'], { ttl: Infinity });
      const urls = ['/posts/1/comments', '/posts/12', '/countries'];
      const rules = [{ match: '/likes/:id', affects: ['/posts/:id'] }];
      const write = async (url: string) => {
        const page = site.open({ features: [withRevalidation({ rules })] });
        await firstValueFrom(page.http.post(url, {}));
        await page.manager.revalidate('/barrier');
        page.destroy();
        return fatesIn(site.open(), urls);
      };
      expect(await write('/likes/1')).toEqual(['outdated', 'fresh', 'fresh']);
      expect(await write('/anything')).toEqual(['outdated', 'outdated', 'fresh']);
    });

    it('a write that was under way has outdated its targets, and may yet be applied', async () => {
      fakeClock();
      const site = await filledSite();
      const before = site.open();
      site.backend.respond = undefined;
      before.http.post('/x', {}, { context: withInvalidation({ bucket: 'b' }) }).subscribe();
      leavePage();
      await before.manager.revalidate('/barrier');
      before.destroy();

      site.backend.count();
      const page = site.open();
      expect(await fatesIn(page, ['/a', '/other'])).toEqual(['outdated', 'fresh']);
      expect([await page.body('/a'), await page.body('/a')]).toEqual([4, 5]);
      const heard = page.events.length;
      await passTimeUntil(() => page.events.length > heard, 100);
      expect([await page.body('/a'), await page.body('/a')]).toEqual([6, 6]);
    });

    it('a write that was refused before its page closed has changed nothing', async () => {
      const site = await filledSite();
      const before = site.open();
      site.backend.respond = (call) => call.fail(422);
      before.http.put('/a', {}).subscribe({ error: () => undefined });
      leavePage();
      await pause();
      expect(await fatesIn(site.open(), ['/a'])).toEqual(['fresh']);
    });

    for (const [name, shift] of Object.entries({ 'stands still': 0, 'is set back': -60_000 })) {
      it(`decisions and records keep their order while the clock ${name}`, async () => {
        const clock = fakeClock();
        const site = createSite(kind);
        spyOn(window, 'requestIdleCallback');
        const visit = async (act: (page: ReturnType<typeof site.open>) => Promise<unknown>) => {
          const page = site.open();
          await act(page);
          page.destroy();
        };
        await visit((page) => page.manager.revalidate({ prefix: '/' }));
        await site.fill(['/outdated', '/deleted']);
        clock.advance(shift);
        await visit((page) => page.manager.revalidate({ prefix: '/o' }));
        await visit((page) => page.manager.delete({ prefix: '/d' }));
        await site.fill(['/o-new', '/d-new']);
        clock.advance(-shift);
        expect(await fatesIn(site.open(), ['/outdated', '/deleted', '/o-new', '/d-new'])).toEqual([
          'outdated',
          'deleted',
          'fresh',
          'fresh',
        ]);
      });
    }
  });
}
