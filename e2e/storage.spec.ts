import { card, choose, expect, latestAnswer, test } from './support/playground';
import { load, loadAndStore, openStorage, records } from './support/storage';

test('an entry in memory ends with the page', async ({ page }) => {
  await openStorage(page, 'Memory');
  await load(page);
  expect(await load(page)).toBe('cache');

  await page.reload();
  expect(await load(page)).toBe('network');
});

for (const storage of ['sessionStorage', 'localStorage', 'IndexedDB']) {
  test(`an entry in ${storage} outlives a reload, but not one right after clear()`, async ({
    page,
    server,
  }) => {
    await openStorage(page, storage);
    await loadAndStore(page);

    await page.reload();
    expect(await load(page)).toBe('cache');
    await expect(latestAnswer(card(page, 'Choose a storage'))).toContainText('Neptune');
    expect((await server.state()).requestCount).toBe(1);

    const reloaded = page.waitForEvent('load');
    await page.getByRole('button', { name: 'Clear and reload' }).click();
    await reloaded;
    expect(await load(page)).toBe('network');
  });
}

test('the raw records of localStorage are readable, and hold no credentials', async ({ page }) => {
  await openStorage(page, 'localStorage');
  await choose(page, 'User A');
  await loadAndStore(page);

  await expect(records(page).filter({ hasText: '/api/planets/neptune' })).toContainText([
    'ice giant',
  ]);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('Bearer');
});
