import { withSessionStorage, withTabSync } from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { mount, settle } from '../../test/mount';
import { ScriptedDriver } from '../../test/scripted-driver';
import { fatesIn, leavePage } from '../../test/stored-fates';
import { createSite, custom, CUSTOM, ENCRYPTED, INDEXED_DB, LOCAL } from '../../test/storages';
import { freezePage, until } from '../../test/time';

type Site = ReturnType<typeof createSite>;

/** Puts the open pages to sleep while another one acts and closes. Gives the function that wakes. */
async function whileAsleep(site: Site, act: (other: App) => unknown, sleep = leavePage) {
  const wake = sleep();
  const other = site.open();
  await act(other);
  await other.manager.revalidate('/barrier');
  other.destroy();
  return wake;
}

async function shown(page: App, url: string) {
  const view = mount(page, url);
  await until(() => settle().then(() => view.hasValue()));
  return view;
}

for (const kind of [LOCAL, INDEXED_DB, ENCRYPTED, CUSTOM]) {
  describe(`a page with ${kind.name} that wakes`, () => {
    for (const sleep of [leavePage, freezePage]) {
      it(`serves nothing that was invalidated, and keeps the rest (${sleep.name})`, async () => {
        const site = createSite(kind);
        const page = site.open();
        const urls = ['/deleted', '/outdated', '/tested', '/same'];
        for (const url of urls) await page.body(url);
        await page.body('/in-memory', { storage: 'memory' });
        await site.holds(4);
        const invalidate = async ({ manager }: App) => {
          await manager.revalidate('/outdated');
          await manager.delete(['/deleted', /tested/]);
          await site.holds(2);
        };
        (await whileAsleep(site, invalidate, sleep))();

        expect(page.manager.peek('/deleted')).toBeUndefined();
        expect(await fatesIn(page, urls)).toEqual(['deleted', 'outdated', 'deleted', 'fresh']);
        expect(page.get('/in-memory', { storage: 'memory' }).bodies).toEqual([5]);
      });
    }

    it('serves nothing that a tab on the first release has deleted, which no log tells', async () => {
      const site = createSite(kind);
      const page = site.open();
      await page.body('/deleted');
      await site.holds(1);
      const [name] = await site.names();
      await page.body('/same');
      await site.holds(2);
      (await whileAsleep(site, () => site.raw.delete(name)))();
      expect(await fatesIn(page, ['/deleted', '/same'])).toEqual(['deleted', 'fresh']);
    });

    it('refreshes only the views that were invalidated, and blanks none', async () => {
      const site = createSite(kind);
      const page = site.open();
      const views = [await shown(page, '/a'), await shown(page, '/b')];
      await site.holds(2);
      const wake = await whileAsleep(site, ({ manager }) => manager.revalidate('/a'));
      site.backend.respond = undefined;
      wake();
      await until(() => settle().then(() => site.backend.open.length));
      expect(views.map((view) => view.value())).toEqual([1, 2]);
      expect(site.backend.open.map(({ request }) => request.url)).toEqual(['/a']);
    });

    const signOuts = {
      'a clear': ({ manager }: App) => manager.clear(),
      'a clear, and a storage that was then wiped': async ({ manager }: App, site: Site) => {
        await manager.clear();
        await manager.revalidate('/barrier');
        await site.raw.delete(`${site.namespace}|cache-log`);
      },
    };
    for (const [name, signOut] of Object.entries(signOuts)) {
      it(`shows nothing of the user after ${name}`, async () => {
        const site = createSite(kind);
        const page = site.open();
        const view = await shown(page, '/me');
        await site.holds(1);
        const wake = leavePage();
        await signOut(site.open(), site);
        site.backend.respond = undefined;
        wake();
        await until(() => settle().then(() => !view.hasValue()));
        expect(await fatesIn(page, ['/me'])).toEqual(['deleted']);
      });
    }
  });
}

describe('a page that wakes', () => {
  it('gets what another tab has set', async () => {
    const site = createSite(INDEXED_DB);
    const page = site.open();
    await page.body('/a');
    await site.holds(1);
    (await whileAsleep(site, ({ manager }) => manager.set('/a', 'new')))();
    expect(await page.body('/a')).toBe('new');
  });

  it('applies what it missed to its sessionStorage', async () => {
    const site = createSite(INDEXED_DB);
    const options = { storage: 'sessionStorage' };
    const page = site.open({ features: [withSessionStorage()], config: { maxEntries: 1 } });
    for (const url of ['/a', '/b']) await page.body(url, options);
    await page.body('/c');
    await site.holds(1);
    (await whileAsleep(site, ({ manager }) => manager.delete('/a')))();
    expect(await fatesIn(page, ['/a', '/b'], options)).toEqual(['deleted', 'fresh']);
    await page.manager.clear();
  });

  it('does not bring back what it deletes while it catches up', async () => {
    const site = createSite(custom(new ScriptedDriver()));
    const page = site.open();
    await page.body('/a');
    await site.holds(1);
    leavePage()();
    void page.manager.delete('/a');
    expect(await page.body('/a')).toBe(2);
  });

  it('drops all if the log cannot be read, or there is none', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    const pages = [
      site.open(),
      createApp({ features: [withTabSync()], backend: new FakeBackend().count() }),
    ];
    for (const page of pages) await page.body('/a');
    await site.holds(1);
    driver.fault = () => new Error('broken');
    leavePage()();
    for (const page of pages) expect(await page.body('/a')).toBe(2);
  });
});
