import { firstValueFrom } from 'rxjs';
import { deferred } from '../../test/storage-tools';
import { createSite, ENCRYPTED, encryptedWith, INDEXED_DB } from '../../test/storages';
import { fakeClock, passTime, pause, until } from '../../test/time';

function siteWithSecret() {
  const key = {
    secret: 'first' as string | null | Promise<string>,
    previous: null as string | null,
  };
  const kind = encryptedWith({ secret: () => key.secret, previous: () => key.previous });
  return { key, site: createSite(kind, { scope: () => 'the-user' }) };
}

describe('an encrypted cache', () => {
  it('shows no URL, bucket, user or body', async () => {
    const { site } = siteWithSecret();
    await site.open().manager.set('/the-url', 'the-body', { bucket: 'the-bucket' });
    const [name] = await site.names();
    const dump = name + new TextDecoder().decode((await site.raw.get(name)) as Uint8Array);
    expect(dump).not.toMatch(/the-(url|body|bucket|user)/);
  });

  it('misses under a wrong secret, and keeps the records for the right one', async () => {
    const { key, site } = siteWithSecret();
    await site.fill(['/a']);
    key.secret = 'wrong';
    await site.fill(['/a']);
    key.secret = 'first';
    expect(await site.open().body('/a')).toBe(1);
  });

  it('does not let what was deleted under another secret come back', async () => {
    const { key, site } = siteWithSecret();
    await site.fill(['/a']);
    key.secret = 'second';
    await site.open().manager.delete('/a');
    key.secret = 'first';
    expect(await site.open().body('/a')).toBe(2);
  });

  it('moves the records of a previous secret to the current one as it reads them', async () => {
    const { key, site } = siteWithSecret();
    await site.fill(['/a']);
    const [oldName] = await site.names();
    Object.assign(key, { secret: 'second', previous: 'first' });
    expect(await site.open().body('/a')).toBe(1);
    await until(async () => !(await site.names()).includes(oldName));
    key.previous = null;
    expect(await site.open().body('/a')).toBe(1);
  });

  it('waits for a secret that comes a little late, and not for one that never does', async () => {
    const { key, site } = siteWithSecret();
    await site.fill(['/a']);
    const secret = deferred<string>();
    key.secret = secret.promise;
    const late = site.open().body('/a');
    await pause();
    passTime(20);
    secret.resolve('first');
    expect(await late).toBe(1);

    key.secret = new Promise(() => undefined);
    const never = site.open().body('/a');
    await pause();
    passTime(1000);
    expect(await never).toBe(2);
  });

  it('never takes a plain record for its own', async () => {
    const plain = createSite(INDEXED_DB);
    await plain.fill(['/a']);
    const page = createSite(encryptedWith({ secret: 's' }), { namespace: plain.namespace }).open();
    expect(await page.manager.has('/a')).toBeFalse();
  });

  it('stays in memory without Web Crypto', async () => {
    spyOnProperty(Crypto.prototype, 'subtle').and.returnValue(undefined as never);
    const { site } = siteWithSecret();
    const page = site.open();
    expect([await page.body('/a'), await page.body('/a')]).toEqual([1, 1]);
    await page.manager.set('/b', 0).catch(() => undefined); // It ends after the earlier write.
    expect(await site.names()).toEqual([]);
    expect(page.errors()).toContain(jasmine.objectContaining({ code: 250 }));
  });
});

describe('a locked cache', () => {
  async function lockedSite() {
    const { key, site } = siteWithSecret();
    await site.fill(['/a', '/b']);
    key.secret = null;
    return { site, page: site.open(), unlock: () => (key.secret = 'first') };
  }

  it('works in memory, and reads its records again once unlocked', async () => {
    const { site, page, unlock } = await lockedSite();
    expect([await page.body('/a'), await page.body('/a')]).toEqual([3, 3]);
    expect((await site.names()).length).toBe(2);
    unlock();
    expect([await page.body('/a'), await page.body('/b')]).toEqual([3, 2]);
  });

  it('drops all its records on an explicit delete', async () => {
    const { site, page } = await lockedSite();
    await page.manager.delete('/a');
    expect(await site.names()).toEqual([]);
  });

  it('holds an invalidation, and applies it on unlocking', async () => {
    const { site, page, unlock } = await lockedSite();
    await firstValueFrom(page.http.put('/a', {}));
    await until(async () => [...(await site.raw.keys(''))].length === 3);
    unlock();
    expect([await page.body('/a'), await page.body('/b')]).toEqual([4, 2]);
    await until(async () => ![...(await site.raw.keys(''))].some((key) => key.includes('held')));
    expect(await site.open().body('/b')).toBe(2);
  });

  it('does not forget a held invalidation in a reload', async () => {
    const { site, page, unlock } = await lockedSite();
    await firstValueFrom(page.http.put('/a', {}));
    await until(async () => [...(await site.raw.keys(''))].length === 3);
    page.destroy();
    unlock();
    expect(await site.open().body('/a')).toBe(4);
  });
});

describe('a reply that a locked tab could not store', () => {
  it('does not cost the record that another tab stores later', async () => {
    const clock = fakeClock();
    let secret: string | null = null;
    const namespace = `spec-${crypto.randomUUID()}`;
    const site = createSite(ENCRYPTED, { namespace });
    const locked = createSite(encryptedWith({ secret: () => secret }), { namespace }).open();
    await locked.body('/a');
    await until(() => locked.errors().length);

    clock.advance(10);
    await site.fill(['/a']);
    secret = 'a secret';
    expect(await locked.body('/a', { policy: 'cache-only' })).toBe(1);
  });
});
