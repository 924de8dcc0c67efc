import type { Page } from '@playwright/test';
import axe from 'axe-core';
import { card, expect, run, test } from './support/playground';

/** Brings each page into a state that shows as much of it as can be. */
const PAGES: Record<string, (page: Page) => Promise<unknown>> = {
  async basics(page) {
    await run(card(page, 'Ten at once, one request'), 'Load ten times');
    await run(card(page, 'Not only JSON'), 'Load image');
    await run(card(page, 'Not only JSON'), 'Load image');
    await run(card(page, 'Never another user’s answer'), 'Who am I?');
  },
  async policies(page) {
    await page.getByRole('button', { name: 'Run all six' }).click();
    await expect(page.getByTestId('network-only').locator('app-badge')).toBeVisible();
  },
  async headers(page) {
    await run(card(page, 'Ask whether it changed'), 'Load bulletin');
    await run(card(page, 'Ask whether it changed'), 'Check now');
  },
};

async function violations(page: Page) {
  const { violations } = await page.evaluate<axe.AxeResults>(
    `axe.run({ resultTypes: ['violations'] })`,
  );
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

for (const [path, prepare] of Object.entries(PAGES)) {
  test(`${path} is clean under axe in light and dark, and fits a phone`, async ({ page }) => {
    await page.goto(`/${path}`);
    await prepare(page);
    await page.addScriptTag({ content: axe.source });

    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await violations(page), colorScheme).toEqual([]);
    }

    await page.setViewportSize({ width: 320, height: 640 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });
}
