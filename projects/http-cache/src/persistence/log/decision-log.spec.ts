import fc from 'fast-check';
import { memoryDriver } from 'ngx-http-cache/storage';
import { firstValueFrom } from 'rxjs';
import { ScriptedDriver } from '../../../test/scripted-driver';
import { fatesIn } from '../../../test/stored-fates';
import { createSite, custom, encryptedWith, LOCAL } from '../../../test/storages';
import { fakeClock, freezePage, pause, until } from '../../../test/time';

const isLog = (key: string) => key.endsWith('|cache-log');
const journalsOf = (site: { namespace: string }) =>
  Object.entries(localStorage).filter(([key]) => key.startsWith(`${site.namespace}|cache-journal`));

async function scriptedSite(urls: string[]) {
  const driver = new ScriptedDriver();
  const site = createSite(custom(driver));
  await site.fill(urls);
  return { driver, site };
}

describe('a decision', () => {
  it('reads no record and lists none before it is durable', async () => {
    const { driver, site } = await scriptedSite(['/a', '/b']);
    driver.holds = (_, key) => !isLog(key);
    const { manager } = site.open();
    await Promise.all([manager.delete({ bucket: 'b' }), manager.revalidate({ prefix: '/' })]);
    expect(driver.held).toEqual([]);
    driver.release();
  });

  it('outlasts a page that closes before the storage has it, and leaves no journal', async () => {
    const { driver, site } = await scriptedSite(['/a', '/b', '/c']);
    driver.holds = () => true;
    const before = site.open();
    await firstValueFrom(before.http.put('/a', {}));
    void before.manager.revalidate('/b');
    before.destroy();

    driver.holds = () => false;
    const urls = ['/a', '/b', '/c'];
    expect(await fatesIn(site.open(), urls)).toEqual(['deleted', 'outdated', 'fresh']);
    await until(() => !journalsOf(site).length);
    expect(await fatesIn(site.open(), urls)).toEqual(['deleted', 'outdated', 'fresh']);
  });

  it('is not lost to the save of another tab', async () => {
    const { driver, site } = await scriptedSite(['/a', '/b']);
    const [a, b] = [site.open(), site.open()];
    driver.holds = (method) => method === 'set';
    const both = Promise.all([a.manager.revalidate('/a'), b.manager.revalidate('/b')]);
    await until(() => driver.held.length === 2);
    a.destroy();
    b.destroy();
    driver.release();
    await both;
    expect(await fatesIn(site.open(), ['/a', '/b'])).toEqual(['outdated', 'outdated']);
  });

  it('covers what another tab stored in the same millisecond, before any news of it', async () => {
    fakeClock();
    const site = createSite(LOCAL);
    const [a, b] = [site.open(), site.open()];
    b.get('/other');
    void a.manager.revalidate('/a');
    expect(a.get('/a').bodies).toEqual([2]);
    void b.manager.revalidate('/a');
    expect(b.get('/a').bodies).toEqual([3]);
  });

  it('is not lost to the save of a tab that was frozen half-way', async () => {
    const { driver, site } = await scriptedSite(['/a', '/b']);
    driver.holds = () => true;
    const saved = site.open().manager.revalidate('/a');
    const resume = freezePage();
    driver.holds = () => false;
    const other = site.open();
    await other.manager.revalidate('/b');
    other.destroy();
    resume();
    driver.release();
    await saved;
    expect(await fatesIn(site.open(), ['/a', '/b'])).toEqual(['outdated', 'outdated']);
  });

  it('is left to the next page by one that closes while it cleans up', async () => {
    const { driver, site } = await scriptedSite(['/a']);
    driver.holds = (method) => method === 'delete';
    const page = site.open();
    await page.manager.delete('/a');
    await until(() => driver.held.length);
    page.destroy();
    const saves = driver.counts.set;
    driver.release();
    await pause();
    expect(driver.counts.set).toBe(saves);
  });

  it('is made in the records if the log cannot be written', async () => {
    const { driver, site } = await scriptedSite(['/a', '/b']);
    driver.fault = (method, key) => method === 'set' && isLog(key) && new Error('broken');
    spyOn(Storage.prototype, 'setItem').and.throwError('full');
    const page = site.open();
    await Promise.all([page.manager.revalidate('/a'), page.manager.delete('/b')]);
    expect(await fatesIn(site.open(), ['/a', '/b'])).toEqual(['outdated', 'deleted']);
  });

  it('is durable although the records cannot be deleted', async () => {
    const { driver, site } = await scriptedSite(['/a']);
    driver.fault = (method) => method === 'delete' && new Error('broken');
    await site.open().manager.delete('/a');
    expect(await fatesIn(site.open(), ['/a'])).toEqual(['deleted']);
  });

  it('writes down no credential', async () => {
    spyOn(console, 'warn');
    const site = createSite(LOCAL);
    const page = site.open();
    page.get('/me', {}, { Authorization: 'Bearer the-token' });
    site.backend.respond = (call) => call.fail(401);
    page.get('/me', { policy: 'network-first' }, { Authorization: 'Bearer the-token' });
    await page.manager.delete(['/a?access_token=the-token', 'https://me:the-token@host/a']);
    const log = await site.raw.get(`${site.namespace}|cache-log`);
    expect(log).toContain('/me');
    expect(log).not.toContain('the-token');
  });
});

describe('the log', () => {
  it('is bounded: the oldest outdatings become one of everything before them', async () => {
    const site = createSite(LOCAL);
    await site.fill(['/old']);
    const { manager, get } = site.open();
    const outdate = (from: number, to: number) => {
      for (let index = from; index < to; index++) void manager.revalidate(`/${index}`);
    };
    outdate(0, 150);
    get('/recent');
    outdate(150, 240);
    expect(await fatesIn(site.open(), ['/old', '/recent'])).toEqual(['outdated', 'fresh']);
    const log = (await site.raw.get(`${site.namespace}|cache-log`)) as string;
    expect(log.match(/"time"/g)!.length).toBeLessThan(105);
  });

  it('counts the repeats of a decision once', async () => {
    const site = createSite(LOCAL);
    await site.fill(['/old']);
    const { manager } = site.open();
    for (let count = 0; count < 150; count++) void manager.revalidate('/hot');
    expect(await fatesIn(site.open(), ['/old'])).toEqual(['fresh']);
  });

  it('keeps nothing from before a clear', async () => {
    const site = createSite(LOCAL);
    const { manager } = site.open();
    await manager.revalidate('/private');
    await manager.clear();
    expect(await site.raw.get(`${site.namespace}|cache-log`)).not.toContain('private');
  });

  it('outdates everything once if it is damaged, and is repaired', async () => {
    const site = createSite(LOCAL);
    await site.fill(['/a', '/b']);
    await site.raw.set(`${site.namespace}|cache-log`, '{"form');
    const page = site.open();
    expect(await page.body('/a')).toBe(3);
    expect(await fatesIn(site.open(), ['/a', '/b'])).toEqual(['fresh', 'outdated']);
  });

  it('fails no request, whatever becomes of its bytes', async () => {
    const site = createSite(custom(memoryDriver()));
    const name = `${site.namespace}|cache-log`;
    await site.open().manager.revalidate([/x/, { bucket: 'b' }, '/b']);
    const text = (await site.raw.get(name)) as string;
    const spliced = fc
      .tuple(fc.nat(text.length), fc.nat(9), fc.oneof(fc.string({ maxLength: 3 }), fc.json()))
      .map(([at, length, noise]) => text.slice(0, at) + noise + text.slice(at + length));
    const property = fc.asyncProperty(fc.oneof(spliced, fc.anything()), async (value) => {
      await site.raw.set(name, value);
      const page = site.open();
      expect(page.get('/a').bodies.length).toBe(1);
      await page.manager.delete('/a');
      page.destroy();
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('the log of an encrypted storage', () => {
  async function siteWithSecret() {
    const key = { secret: 'first' as string | null };
    const site = createSite(encryptedWith({ secret: () => key.secret }), {
      scope: () => 'the-user',
    });
    await site.fill(['/the-url', '/b']);
    return { key, site, fates: () => fatesIn(site.open(), ['/the-url', '/b']) };
  }

  it('and its journal show no key, bucket or user', async () => {
    const { site } = await siteWithSecret();
    const { manager } = site.open();
    const done = Promise.all([manager.revalidate('/the-url'), manager.delete({ bucket: 'the-b' })]);
    const journals = journalsOf(site);
    await done;
    await manager.set('/the-url', 0);
    await manager.revalidate('/the-url');
    expect(journals.length).toBe(1);
    expect(`${journals} ${await site.raw.get(`${site.namespace}|cache-log`)}`).not.toMatch(/the-/);
  });

  it('has outdated everything, and deleted nothing, if the page closed too early', async () => {
    const { key, site, fates } = await siteWithSecret();
    key.secret = new Promise(() => undefined) as never;
    const before = site.open();
    void before.manager.revalidate('/the-url');
    await pause();
    key.secret = 'first';
    expect(await fates()).toEqual(['outdated', 'outdated']);
  });

  it('takes an outdating while locked, and makes it exact on unlocking', async () => {
    const { key, site, fates } = await siteWithSecret();
    key.secret = null;
    const page = site.open();
    await page.manager.revalidate('/the-url');
    key.secret = 'first';
    expect(await fatesIn(page, ['/the-url', '/b'])).toEqual(['outdated', 'fresh']);
    await page.manager.revalidate('/barrier');
    expect(await fates()).toEqual(['outdated', 'fresh']);
  });

  it('has outdated everything if the locked page closed', async () => {
    const { key, site, fates } = await siteWithSecret();
    key.secret = null;
    const page = site.open();
    await page.manager.revalidate((key) => key === '/the-url');
    page.destroy();
    key.secret = 'first';
    expect(await fates()).toEqual(['outdated', 'outdated']);
  });

  it('keeps its details through the save of a locked page', async () => {
    const { key, site } = await siteWithSecret();
    const first = site.open();
    await first.manager.delete('/the-url');
    first.destroy();
    key.secret = null;
    const locked = site.open();
    await locked.manager.revalidate('/x');
    locked.destroy();
    key.secret = 'first';
    expect(await fatesIn(site.open(), ['/the-url', '/b'])).toEqual(['deleted', 'outdated']);
  });

  it("honours the first release's note of a held invalidation", async () => {
    const { site, fates } = await siteWithSecret();
    const note = `${site.namespace}|cache-held|x`;
    await site.raw.set(note, '');
    expect(await fates()).toEqual(['deleted', 'deleted']);
    expect(await site.raw.get(note)).toBeUndefined();
  });
});
