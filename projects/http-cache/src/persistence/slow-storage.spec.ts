import type { CacheOptions } from 'ngx-http-cache';
import { ScriptedDriver } from '../../test/scripted-driver';
import { deferred, KEY_DATABASE } from '../../test/storage-tools';
import { createSite, custom, ENCRYPTED, INDEXED_DB } from '../../test/storages';
import { blockPage, fakeClock, passTime, pause, until } from '../../test/time';

const withStatus = (status: number) => jasmine.objectContaining({ status });

describe('a page that is busy', () => {
  for (const kind of [INDEXED_DB, ENCRYPTED]) {
    it(`does not give up on ${kind.name}`, async () => {
      const site = createSite(kind);
      await site.fill(['/a']);
      const page = site.open();
      const body = page.body('/a');
      for (let task = 0; task < 3; task++) {
        blockPage(20_000);
        await pause();
      }
      expect([await body, site.backend.calls.length, page.errors()]).toEqual([1, 1, []]);
    });
  }
});

describe('a read that leaves after a change of user', () => {
  it('is neither joined nor stored when the first user is back', async () => {
    fakeClock();
    let user = 'ann';
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver), { scope: () => user });
    await site.fill(['/a']);
    driver.holds = (method) => method === 'get';
    site.backend.respond = undefined;
    const page = site.open();
    page.get('/a');
    user = 'bob';
    passTime(900);
    await until(() => site.backend.open.length);

    user = 'ann';
    const read = page.get('/a');
    site.backend.open[0].reply('of bob');
    expect([read.bodies, page.manager.peek('/a')]).toEqual([[], undefined]);
    driver.release();
  });
});

describe('a read that has gone on without a slow storage', () => {
  async function goOn(options: CacheOptions = {}, age = 0) {
    const clock = fakeClock();
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver), { ttl: 60_000 });
    await site.fill(['/a', '/b'], options);
    clock.advance(age);
    driver.holds = (method) => method === 'get';
    site.backend.respond = undefined;
    const page = site.open();
    const read = page.get('/a', options);
    passTime(900);
    await until(() => site.backend.open.length);
    return { driver, page, read, backend: site.backend };
  }

  it('waits for it after all if the network fails, with those who joined it', async () => {
    const { driver, page, read, backend } = await goOn();
    const joined = page.get('/a');
    backend.last.fail();
    passTime(4999);
    await pause();
    driver.release();
    await until(() => read.bodies.length && joined.bodies.length);
    expect([read.bodies, joined.bodies, backend.calls.length]).toEqual([[1], [1], 3]);
  });

  it('does so too if it skipped the storage for being silent', async () => {
    const { driver, page, backend } = await goOn();
    backend.respond = (call) => call.fail(503);
    const body = page.body('/b');
    await pause();
    driver.release();
    expect(await body).toBe(2);
  });

  it("gets the network's error after five seconds in which the page ran", async () => {
    const { read, backend } = await goOn();
    backend.last.fail();
    blockPage(60_000);
    passTime(4000);
    await pause();
    expect(read.error).toBeUndefined();
    passTime(1000);
    await until(() => read.error);
    expect(read.error).toEqual(withStatus(0));
  });

  it("gets a server's refusal at once", async () => {
    const { read, backend } = await goOn();
    backend.last.fail(403);
    expect(read.error).toEqual(withStatus(403));
  });

  it('deletes the record that the server has refused', async () => {
    const { driver, page, backend } = await goOn();
    backend.last.fail(403);
    driver.release();
    await until(() => ![...driver.data.keys()].some((name) => name.includes('/a')));
    await expectAsync(page.body('/a', { policy: 'cache-only' })).toBeRejected();
  });

  it('falls back on a stale entry only if its policy does, and asks the network once', async () => {
    const { driver, page, read, backend } = await goOn({ policy: 'network-first' }, 100_000);
    const strict = page.get('/a');
    backend.last.fail();
    driver.release();
    await until(() => read.bodies.length && strict.error);
    expect([read.bodies, backend.calls.length]).toEqual([[1], 3]);
    expect(strict.error).toEqual(withStatus(0));
  });

  it('gets no entry that was deleted meanwhile', async () => {
    const { driver, page, read, backend } = await goOn();
    backend.last.fail();
    page.manager.delete('/a');
    driver.release();
    await until(() => read.error);
    expect(read.bodies).toEqual([]);
  });

  it('waits for a slow database of keys in the same way', async () => {
    const site = createSite(ENCRYPTED);
    await site.fill(['/a']);
    // A write transaction that stays alive holds up every reader.
    const opened = deferred<IDBDatabase>();
    const request = indexedDB.open(KEY_DATABASE);
    request.onsuccess = () => opened.resolve(request.result);
    const database = await opened.promise;
    const store = database.transaction('records', 'readwrite').objectStore('records');
    let isSlow = true;
    const keepAlive = () => isSlow && (store.get('').onsuccess = keepAlive);
    keepAlive();
    database.close();

    site.backend.respond = (call) => call.fail();
    const body = site.open().body('/a');
    await until(() => site.backend.calls.length === 2 || passTime(100));
    passTime(3000);
    isSlow = false;
    expect(await body).toBe(1);
  });
});
