import type { Page } from '@playwright/test';
import { choose, expect, test } from './support/playground';
import {
  dumpDatabases,
  load,
  loadAndStore,
  openStorage,
  press,
  records,
  unlock,
} from './support/storage';

const SECRETS = ['/api/planets', 'giants', 'user-a', 'ice giant', 'application/json'];

for (const [encryption, readable] of Object.entries({
  none: SECRETS,
  device: [],
  passphrase: [],
})) {
  test(`a dump shows ${readable.length ? 'the' : 'no'} URL, bucket, user and body with encryption: ${encryption}`, async ({
    page,
  }) => {
    await openStorage(page, 'IndexedDB', { encryption });
    await choose(page, 'User A');
    if (encryption === 'passphrase') await unlock(page);
    await loadAndStore(page);

    const dump = await dumpDatabases(page);
    expect(dump).toContain('http-cache|cache|');
    expect(SECRETS.filter((secret) => dump.includes(secret))).toEqual(readable);
    expect(dump).not.toMatch(/Bearer|sesame/);
  });
}

test('only the right passphrase opens an entry after a reload', async ({ page, server }) => {
  await openStorage(page, 'IndexedDB', { encryption: 'passphrase' });
  await unlock(page);
  await loadAndStore(page);

  // With the server failing, an answer can only come from the storage.
  await server.configure({ failing: true });
  await page.reload();
  expect(await load(page)).toBe('error');

  await unlock(page, 'open barley');
  expect(await load(page)).toBe('error');

  await page.getByRole('button', { name: 'Lock', exact: true }).click();
  await unlock(page);
  expect(await load(page)).toBe('cache');
});

test('while locked, memory carries on and nothing is written', async ({ page }) => {
  await openStorage(page, 'IndexedDB', { encryption: 'passphrase' });
  expect(await load(page)).toBe('network');
  expect(await load(page)).toBe('cache');

  await page.reload();
  await expect(page.getByRole('list', { name: 'Raw records' })).toHaveText('No records.');
  await unlock(page);
  expect(await load(page)).toBe('network');
});

test('a delete while locked holds after unlocking', async ({ page }) => {
  await openStorage(page, 'IndexedDB', { encryption: 'passphrase' });
  await unlock(page);
  await loadAndStore(page);

  await page.reload();
  expect(await press(page, 'Delete bucket')).toBe('done');
  await unlock(page);
  expect(await load(page)).toBe('network');
});

for (const encryption of ['device', 'passphrase']) {
  test(`two tabs that create the ${encryption === 'device' ? 'device key' : 'salt'} at once agree on it`, async ({
    page,
    context,
  }) => {
    const open = async (tab: Page) => {
      await openStorage(tab, 'IndexedDB', { encryption });
      if (encryption === 'passphrase') await unlock(tab);
    };
    const release = await blockKeyDatabase(page);
    const [first, second] = [await context.newPage(), await context.newPage()];
    // Each tab looks for the key while it is blocked, so that on release both find none.
    await Promise.all([first, second].map((tab) => open(tab).then(() => load(tab))));
    await release();

    await press(second, 'Delete bucket');
    await expect(records(first)).toHaveCount(0);
    await loadAndStore(first);
    expect(await load(second)).toBe('cache');

    await open(first);
    expect(await load(first)).toBe('cache');
  });
}

/** Keeps a write transaction open on the empty database, which makes every other one wait. */
async function blockKeyDatabase(page: Page) {
  await page.goto('/icon.svg');
  const block = await page.evaluateHandle(async () => {
    const opening = indexedDB.open('ngx-http-cache-keys');
    opening.onupgradeneeded = () => opening.result.createObjectStore('records');
    await new Promise((resolve) => (opening.onsuccess = resolve));

    const store = opening.result.transaction('records', 'readwrite').objectStore('records');
    const state = { isHeld: true };
    const keepBusy = () => state.isHeld && (store.count().onsuccess = keepBusy);
    keepBusy();
    return state;
  });
  return () => block.evaluate((state) => (state.isHeld = false));
}
