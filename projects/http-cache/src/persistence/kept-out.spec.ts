import { PLATFORM_ID } from '@angular/core';
import {
  aesGcm,
  CacheBucket,
  withIndexedDb,
  withLocalStorage,
  withSessionStorage,
  withStorage,
} from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { ScriptedDriver } from '../../test/scripted-driver';
import { randomKey } from '../../test/storage-tools';
import {
  createSite,
  custom,
  CUSTOM,
  encryptedWith,
  INDEXED_DB,
  LOCAL,
  STORAGES,
} from '../../test/storages';
import { fakeClock, pause, until } from '../../test/time';

describe('an entry that is kept out of its storage is reported', () => {
  beforeEach(() => spyOn(console, 'warn'));

  async function expectReason(page: App, reason: string, storage = 'localStorage') {
    await until(() => page.errors().length);
    const error = jasmine.objectContaining({ code: 206, reason });
    expect<unknown>(page.events.filter(({ type }) => type === 'error')).toEqual([
      { type: 'error', error, key: '/a', storage },
    ]);
  }

  it('if it is too large', async () => {
    const page = createSite(LOCAL, {}, { maxBytes: 10 }).open();
    page.get('/a');
    await expectReason(page, 'size');
  });

  it('if its body would not come back the same', async () => {
    const page = createSite(LOCAL).open();
    await page.manager.set('/a', { at: new Date() });
    await expectReason(page, 'body');
  });

  it('if it is in a CacheBucket, once for the reply and not for each hit', async () => {
    const page = createSite(LOCAL).open();
    const options = { bucket: new CacheBucket(), idle: 1000 };
    page.get('/a', options);
    page.get('/a', options);
    await expectReason(page, 'bucket');
  });

  it('if only a credential tells whose it is', async () => {
    const page = createSite(LOCAL).open();
    page.get('/a', {}, { Authorization: 'Bearer abcdefghij' });
    await expectReason(page, 'credential');
  });

  it('if its body repeats its credential', async () => {
    const page = createSite(LOCAL, { scope: () => 'ada' }).open();
    page.backend.respond = (call) => call.reply({ echo: 'abcdefghij' });
    page.get('/a', {}, { Authorization: 'Bearer abcdefghij' });
    await expectReason(page, 'credential');
  });

  it('but not once `set` has given it a harmless body and a storage', async () => {
    const site = createSite(LOCAL, { scope: () => 'ada' });
    const page = site.open();
    page.backend.respond = (call) => call.reply({ echo: 'abcdefghij' });
    page.get('/a', {}, { Authorization: 'Bearer abcdefghij' });
    await page.manager.set('/a', 'harmless', { storage: 'localStorage' });
    await expectReason(page, 'credential');
    expect(await site.names()).toHaveSize(1);
  });

  for (const secret of [null, () => null]) {
    it(`if the secret is ${secret}`, async () => {
      const page = createSite(encryptedWith({ secret })).open();
      page.get('/a');
      await expectReason(page, 'locked', 'indexedDb');
    });
  }

  it('if it is private on a server', async () => {
    const providers = [{ provide: PLATFORM_ID, useValue: 'server' }];
    const [personal, marked] = [0, 1].map(() => createSite(CUSTOM).open({ providers }));
    personal.get('/a', { storage: 'custom' }, { Cookie: 'session=1' });
    marked.backend.respond = (call) => call.reply(1, { headers: { 'Cache-Control': 'private' } });
    marked.get('/a', { storage: 'custom' });
    await expectReason(personal, 'private', 'custom');
    await expectReason(marked, 'private', 'custom');
  });
});

describe('a storage keeps', () => {
  for (const kind of STORAGES) {
    it(`the numbers that JSON can give but not write, in ${kind.name}`, async () => {
      const site = createSite(kind);
      site.backend.respond = (call) => call.reply(JSON.parse('{"delta":-0.0,"far":[1e999]}'));
      await site.fill(['/a']);
      expect(await site.open().body('/a')).toEqual({ delta: -0, far: [Infinity] });
      expect(site.backend.calls.length).toBe(1);
    });
  }

  it('a file that is larger than memory may hold, and serves it from there', async () => {
    const site = createSite(INDEXED_DB, {}, { maxBytes: 500e6 });
    site.backend.respond = (call) => call.reply(new Blob([new Uint8Array(60e6)]));
    await site.fill(['/film']);
    const page = site.open();
    const files = await Promise.all([page.body('/film'), page.body('/film')]);
    expect(files.map((file) => (file as Blob).size)).toEqual([60e6, 60e6]);
    expect(site.backend.calls.length).toBe(1);
    await until(() => page.manager.stats().entries === 0);
  });

  it('a body larger than memory for when the network fails, until it is deleted', async () => {
    const clock = fakeClock();
    const site = createSite(LOCAL, { maxBytes: 1000, policy: 'network-first', ttl: 10 });
    const text = 'x'.repeat(2000);
    const page = site.open();
    await page.manager.set('/a', text);
    clock.advance(100);
    site.backend.respond = undefined;
    const body = page.body('/a');
    await pause();
    site.backend.last.fail();
    expect(await body).toBe(text);
    await until(() => page.manager.stats().entries === 0);
    await page.manager.delete('/a');
    await site.holds(0);
  });

  it('the rest in order when one record cannot be read', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver), {}, { maxEntries: 3 });
    await site.fill(['/lost', '/b', '/c'], { bucket: 'all' });
    driver.fault = (method, key) =>
      method === 'get' && key.includes('/lost') && new DOMException('Gone.', 'NotReadableError');
    const { manager } = site.open();
    expect((await manager.keys()).sort()).toEqual(['/b', '/c']);
    await manager.delete({ bucket: 'all' });
    await site.holds(0);
  });
});

describe('a storage whose log cannot be read', () => {
  it('asks the network first, and still answers offline', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    await site.fill(['/a', '/b']);
    driver.data.delete(`${site.namespace}|cache-log`);
    driver.fault = (method, key) =>
      method === 'get' &&
      key.endsWith('cache-log') &&
      !driver.data.has(key) &&
      new DOMException('Gone.', 'NotReadableError');
    const page = site.open();
    expect(await page.body('/a')).toBe(3);
    site.backend.respond = (call) => call.fail();
    expect(await page.body('/b')).toBe(2);
  });
});

describe('the options of a storage', () => {
  for (const platform of ['browser', 'server']) {
    it(`encrypt a custom one, on a ${platform}`, async () => {
      const driver = new ScriptedDriver();
      const encryption = aesGcm({ secret: await randomKey() });
      const site = createSite({
        name: 'encrypted',
        open: () => [withStorage('custom', () => driver, { encryption }), driver],
      });
      const open = () => site.open({ providers: [{ provide: PLATFORM_ID, useValue: platform }] });
      site.backend.respond = (call) => call.reply('diagnosis');
      await open().body('/patients', { storage: 'custom' });
      await site.holds(1);
      const stored = [...driver.data].flatMap(([key, value]) => [
        key,
        value,
        atob(value.split('\t').at(-1)!),
      ]);
      expect(stored.join()).not.toMatch(/patients|diagnosis/);
      expect(await open().body('/patients', { storage: 'custom' })).toBe('diagnosis');
      expect(site.backend.calls.length).toBe(1);
    });
  }

  it('take null for not given', async () => {
    const driver = new ScriptedDriver();
    const encryption = aesGcm({ secret: await randomKey(), previous: null, iterations: null });
    const features = [
      withStorage('custom', () => driver, { maxBytes: null, maxEntries: null, encryption }),
      withStorage('plain', () => driver, null),
      withIndexedDb({ encryption: null }),
      withLocalStorage(null),
      withSessionStorage(null),
    ];
    await createApp({ features }).manager.set('/a', 1, { storage: 'custom' });
    expect([...driver.data.keys()].filter((key) => key.includes('|cache|'))).toHaveSize(1);
    expect(() => [aesGcm(null), withIndexedDb(null)]).not.toThrow();
  });
});
