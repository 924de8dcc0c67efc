import { withStorage } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { ScriptedDriver } from '../../test/scripted-driver';
import { blocked, override } from '../../test/storage-tools';
import { createSite, custom, INDEXED_DB, LOCAL, STORAGES } from '../../test/storages';
import { fakeClock, passTime, pause, until } from '../../test/time';

const code = (code: number) => jasmine.objectContaining({ code });

function scriptedSite() {
  const driver = new ScriptedDriver();
  return { driver, site: createSite(custom(driver)) };
}

describe('a damaged record', () => {
  const damages = {
    truncated: (value) => value.slice(0, -1),
    foreign: () => '{"some":"other library"}',
    'of no known type': () => 42,
    'with a changed character': (value) =>
      typeof value === 'string'
        ? value.replace('"ttl"', '"tt!"')
        : value.map((byte, at) => (at === 20 ? ~byte : byte)),
  };
  for (const kind of STORAGES) {
    for (const [name, damage] of Object.entries(damages)) {
      it(`is a reported miss when ${name}, in ${kind.name}`, async () => {
        const site = createSite(kind);
        await site.fill(['/a']);
        const [key] = await site.names();
        await site.raw.set(key, damage(await site.raw.get(key)));
        const page = site.open();
        expect(await page.body('/a')).toBe(2);
        expect(page.errors()).toEqual([code(202)]);
      });
    }

    it(`is a miss when swapped with another, in ${kind.name}`, async () => {
      const site = createSite(kind);
      await site.fill(['/a', '/b']);
      const [a, b] = await site.names();
      const values = [await site.raw.get(a), await site.raw.get(b)];
      await site.raw.set(a, values[1]);
      await site.raw.set(b, values[0]);
      const page = site.open();
      expect([await page.body('/a'), await page.body('/b')]).toEqual([3, 4]);
    });
  }
});

describe('a storage that is blocked', () => {
  for (const [kind, global] of [
    [LOCAL, 'localStorage'],
    [INDEXED_DB, 'indexedDB'],
  ] as const) {
    it(`at ${global} leaves memory carrying on, and says that a delete is not durable`, async () => {
      const site = createSite(kind);
      await site.fill(['/old']);
      const unblock = override(window, global, blocked);
      const page = site.open();
      expect([await page.body('/a'), await page.body('/a')]).toEqual([2, 2]);
      await expectAsync(page.manager.delete('/old')).toBeRejected();
      expect(page.events).toContain(
        jasmine.objectContaining({ type: 'error', storage: jasmine.any(String) }),
      );

      unblock();
      expect(await page.body('/old')).toBe(3);
    });
  }
});

describe('a storage that fails', () => {
  it('causes no unhandled rejection when nobody awaits a delete', async () => {
    const { driver, site } = scriptedSite();
    driver.fault = () => new Error('broken');
    const page = site.open();
    void page.manager.clear();
    void page.manager.set('/a', 1);
    await pause();
    expect(page.errors()).toContain(new Error('broken'));
  });

  it('finishes a failed delete once it works again', async () => {
    const { driver, site } = scriptedSite();
    await site.fill(['/a']);
    const page = site.open();
    driver.fault = (method) => ['set', 'delete'].includes(method) && new Error('broken');
    await expectAsync(page.manager.delete('/a')).toBeRejectedWithError('broken');
    expect(await page.manager.has('/a')).toBeFalse();
    expect(await page.manager.keys()).toEqual([]);
    await pause(); // For the attempts that those reads began.
    driver.fault = () => undefined;
    await page.manager.has('/other');
    await site.holds(0);
  });

  it('does not keep the older record when it cannot write the newer', async () => {
    const { driver, site } = scriptedSite();
    await site.fill(['/a']);
    driver.fault = (method) => method === 'set' && new Error('broken');
    expect(await site.open().body('/a', { policy: 'network-only' })).toBe(2);
    await site.holds(0);
  });

  it('leaves memory carrying on if its factory throws', async () => {
    const warn = spyOn(console, 'warn');
    const factory = jasmine.createSpy().and.throwError('blocked');
    const page = createApp({ features: [withStorage('mine', factory)] });
    page.backend.count();
    expect([await page.body('/a'), await page.body('/a')]).toEqual([1, 1]);
    expect(page.errors()).toContain(new Error('blocked'));
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringMatching(/NHC204.*"mine".*blocked/));
  });

  it('is named if its factory gives no driver', () => {
    const features = [withStorage('mine', () => ({}) as never)];
    expect(() => createApp({ features })).toThrowError(/NHC204.*"mine"/);
    expect(() => withStorage('memory', () => new ScriptedDriver())).toThrowError(/NHC203/);
  });
});

describe('a storage that is slow', () => {
  it('does not hold up a reply, and a delete outlasts the write that it raced', async () => {
    const { driver, site } = scriptedSite();
    driver.holds = (method) => method === 'set';
    const page = site.open();
    expect(await page.body('/a', { bucket: 'b' })).toBe(1);
    await until(() => driver.held.length);
    const deletion = page.manager.delete({ bucket: 'b' });
    await pause();
    driver.release();
    await deletion;
    expect(await site.names()).toEqual([]);
  });

  it('does not serve a read that a delete overtook', async () => {
    const { driver, site } = scriptedSite();
    await site.fill(['/a']);
    driver.holds = (method) => method === 'get';
    const page = site.open();
    const body = page.body('/a');
    void page.manager.delete('/a');
    driver.release();
    expect(await body).toBe(2);
  });

  it('is read once for ten callers, who then share one flight', async () => {
    const { driver, site } = scriptedSite();
    site.backend.respond = undefined;
    const get = spyOn(driver, 'get').and.callThrough();
    const page = site.open();
    const bodies = Promise.all(Array.from({ length: 10 }, () => page.body('/a')));
    await pause();
    const reads = get.calls.allArgs().filter(([key]) => key.includes('|cache|'));
    expect([reads.length, site.backend.calls.length]).toEqual([1, 1]);
    site.backend.last.reply(1);
    expect(await bodies).toEqual(Array(10).fill(1));
  });

  it('answers from an unfinished write after memory has evicted its entry', async () => {
    const { driver, site } = scriptedSite();
    await site.fill(['/a']);
    driver.holds = (method) => method === 'set';
    const page = site.open({ config: { maxEntries: 1 } });
    await page.body('/a', { policy: 'network-only' });
    await page.body('/b');
    expect(await page.body('/a')).toBe(2);
    driver.release();
  });
});

describe('a storage that is silent', () => {
  beforeEach(() => void fakeClock());

  it('keeps only the first request waiting, for under a second, and is used again later', async () => {
    const { driver, site } = scriptedSite();
    await site.fill(['/stored']);
    driver.holds = () => true;
    const page = site.open();
    const first = page.body('/a');
    passTime(999);
    expect(await first).toBe(2);
    expect(page.get('/b').bodies).toEqual([3]);
    expect(page.errors()).toContain(code(201));

    driver.release();
    await pause();
    expect(await page.body('/stored')).toBe(1);
  });

  it('rejects a delete in the end', async () => {
    const { driver, site } = scriptedSite();
    driver.holds = () => true;
    const deletion = site.open().manager.clear();
    passTime(5000);
    await expectAsync(deletion).toBeRejectedWith(code(201));
  });

  it('may be a database that never opens', async () => {
    const open = spyOn(indexedDB, 'open').and.returnValue({} as IDBOpenDBRequest);
    const body = createSite(INDEXED_DB).open().body('/a');
    passTime(999);
    expect(await body).toBe(1);
    open.and.callThrough();
  });
});

describe('a database', () => {
  it('that is deleted from outside is opened again', async () => {
    const site = createSite(INDEXED_DB, { maxEntries: 1 });
    const page = site.open();
    await page.body('/a');
    await site.holds(1);
    await new Promise(
      (done) => (indexedDB.deleteDatabase(`ngx-http-cache:${site.namespace}`).onsuccess = done),
    );
    await page.body('/b');
    await site.holds(1);
    expect([await page.body('/a'), await page.body('/b')]).toEqual([3, 2]);
  });

  it('that closes mid-way is opened again', async () => {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a', '/b']);
    const transaction = spyOn(IDBDatabase.prototype, 'transaction').and.callThrough();
    const page = site.open();
    await page.body('/a');
    (transaction.calls.mostRecent().object as IDBDatabase).close();
    expect(await page.body('/b')).toBe(2);
  });
});
