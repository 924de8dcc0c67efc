import type { Page } from '@playwright/test';
import { card, choose, expect, latestAnswer, openTab, test } from './support/playground';
import { load, openStorage, press } from './support/storage';

/** Asks until the tab has heard the news, since a message takes a moment to reach it. */
async function expectMiss(tab: Page) {
  await expect.poll(() => load(tab)).toBe('network');
}

for (const { storage, tabSync } of [
  { storage: 'localStorage', tabSync: false },
  { storage: 'IndexedDB', tabSync: false },
  { storage: 'Memory', tabSync: true },
]) {
  const setup = `${storage}${tabSync ? ' under withTabSync' : ''}`;

  test(`a delete and a logout reach the other tab: ${setup}`, async ({ page }) => {
    await openStorage(page, storage, { tabSync });
    await choose(page, 'User A');
    const tab = await openTab(page);
    await load(tab);
    expect(await load(tab)).toBe('cache');

    await press(page, 'Delete bucket');
    await expectMiss(tab);
    expect(await load(tab)).toBe('cache');

    await choose(page, 'Guest');
    await expect(tab.getByRole('radio', { name: 'Guest' })).toBeChecked();
    await choose(tab, 'User A');
    await expectMiss(tab);
  });
}

for (const storage of ['Memory', 'localStorage', 'IndexedDB']) {
  test(`three tabs make one request under withTabSync: ${storage}`, async ({ page, server }) => {
    await openStorage(page, storage, { tabSync: true });
    const tabs = [page, await openTab(page), await openTab(page)];
    const buttons = tabs.map((tab) => tab.getByRole('button', { name: 'Load Neptune' }));
    for (const button of buttons) await button.waitFor();

    await server.script({ hold: true });
    await Promise.all(buttons.map((button) => button.dispatchEvent('click')));
    await server.releaseOnceHeld();

    for (const tab of tabs) {
      await expect(latestAnswer(card(tab, 'Choose a storage'))).toContainText('Neptune');
    }
    expect((await server.state()).requestCount).toBe(1);
  });
}
