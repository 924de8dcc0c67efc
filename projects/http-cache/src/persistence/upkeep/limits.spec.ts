import { firstValueFrom } from 'rxjs';
import { ScriptedDriver } from '../../../test/scripted-driver';
import { createSite, custom, LOCAL, STORAGES } from '../../../test/storages';
import { fakeClock, passTime, until } from '../../../test/time';

const urls = (count: number) => Array.from({ length: count }, (_, index) => `/${index}`);

for (const kind of STORAGES) {
  describe(`the limits of ${kind.name}`, () => {
    it('put the oldest records out first, also those of an earlier visit', async () => {
      const clock = fakeClock();
      const site = createSite(kind, {}, { maxEntries: 3 });
      for (const url of ['/a', '/b', '/c']) {
        await site.fill([url]);
        clock.advance(1);
      }
      await site.open().manager.set('/d', 'new');
      await site.holds(3);
      expect((await site.open().manager.keys()).sort()).toEqual(['/b', '/c', '/d']);
    });

    it('keep an oversized body in memory, evicting nothing', async () => {
      const site = createSite(kind, {}, { maxBytes: 5000 });
      await site.fill(['/a']);
      const page = site.open();
      await page.manager.set('/big', 'x'.repeat(5000));
      expect(page.get('/big').sources).toEqual(['cache']);
      expect(await site.open().manager.keys()).toEqual(['/a']);
    });

    it('bound the bytes', async () => {
      const site = createSite(kind, {}, { maxBytes: 10_000 });
      const page = site.open();
      for (const url of urls(10)) await page.manager.set(url, 'x'.repeat(2500));
      await until(async () => (await site.names()).length <= 3);
      expect(await site.open().manager.has('/9')).toBeTrue();
    });
  });
}

describe('a full localStorage', () => {
  const own: string[] = [];
  afterEach(() => own.splice(0).forEach((key) => localStorage.removeItem(key)));

  function fillUp() {
    for (let size = 2 ** 20; size >= 1; size /= 2) {
      try {
        for (;;) {
          localStorage.setItem(`app-${own.length}`, 'x'.repeat(size));
          own.push(`app-${own.length}`);
        }
      } catch {
        // Full, for this size.
      }
    }
  }

  it("gives up the cache's oldest records, and none of the app's", async () => {
    const site = createSite(LOCAL);
    await site.fill(urls(20));
    fillUp();
    const page = site.open();
    expect(await page.body('/new')).toBe(21);
    expect(await site.open().body('/new')).toBe(21);
    expect((await site.names()).length).toBeLessThan(20);
    expect(own.every((key) => localStorage.getItem(key))).toBeTrue();
    expect(page.errors()).toEqual([]);
  });

  it('is reported when none of it is ours, and memory carries on', async () => {
    fillUp();
    const page = createSite(LOCAL).open();
    expect([await page.body('/a'), await page.body('/a')]).toEqual([1, 1]);
    expect(page.errors().map((error) => (error as Error).name)).toEqual(['QuotaExceededError']);
    await page.manager.clear();
    expect(own.every((key) => localStorage.getItem(key))).toBeTrue();
  });
});

describe('a sweep', () => {
  it('removes expired records and those of another version, in idle time', async () => {
    fakeClock();
    const site = createSite(custom(new ScriptedDriver()), { version: 2 });
    await site.fill(urls(250), { ttl: 1000 });
    await site.fill(['/lasting']);
    const old = site.open({ config: { version: 1 } });
    await old.manager.set('/old', 0);
    old.destroy();

    const page = site.open();
    await until(async () => {
      passTime(5000);
      return (
        (await site.names()).length <= 2 &&
        !(await site.names()).some((name) => name.includes('/old'))
      );
    });
    expect(await page.manager.keys()).toEqual(['/lasting']);
  });
});

describe('with 10,000 stored entries', () => {
  it('the first hit reads the log and one record, and a write that invalidates nothing reads none', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    await site.fill(urls(10_000));
    Object.assign(driver.counts, { get: 0, keys: 0 });

    const page = site.open();
    expect(await page.body('/5000')).toBe(5001);
    expect(driver.counts).toEqual(jasmine.objectContaining({ get: 2, keys: 0 }));
    const get = spyOn(driver, 'get').and.callThrough();
    await firstValueFrom(page.http.post('/elsewhere', {}));
    await until(() => driver.data.get(`${site.namespace}|cache-log`)?.includes('"done"'));
    expect(get.calls.allArgs().filter(([key]) => key.includes('|cache|'))).toEqual([]);
    expect((await site.names()).length).toBe(10_000);
  });
});
