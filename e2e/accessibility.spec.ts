import type { Page } from '@playwright/test';
import axe from 'axe-core';
import { Visitor } from './blog/visitor';
import { card, expect, run, setSwitch, test } from './support/playground';
import { loadAndStore, openStorage, unlock } from './support/storage';
import { addTodo, FIRST_TODOS, todo, todos } from './support/todos';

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
  async storage(page) {
    await openStorage(page, 'IndexedDB', { encryption: 'passphrase' });
    await unlock(page);
    await loadAndStore(page);
  },
  async live(page) {
    await todo(page, FIRST_TODOS[0]).click();
    await addTodo(page, ' ');
    await expect(page.getByRole('alert')).toBeVisible();
  },
  async feed(page) {
    await expect(card(page, 'Load on scroll')).toContainText('Day 45');
  },
  async offline(page) {
    await expect(todos(page)).toHaveText(FIRST_TODOS);
    await setSwitch(page, 'Offline', true);
    await addTodo(page, 'Land');
    await expect(page.getByRole('button', { name: 'Discard' })).toBeVisible();
  },
  async blog(page) {
    const visitor = new Visitor(page);
    await visitor.follow('Sign in');
    await visitor.press('The Navigator');
    await visitor.press('Like', 'Coffee without a cup');
  },
  async 'blog/posts/1'(page) {
    await expect(card(page, 'Comments')).toContainText('four seconds');
  },
  async 'blog/write'(page) {
    await new Visitor(page).press('Publish');
    await expect(page.getByRole('alert')).toContainText('Sign in first');
  },
  async devtools(page) {
    await page.getByRole('button', { name: 'Devtools' }).click();
    await run(card(page, 'Ask twice, fetch once'), 'Load planets');
    await page.getByRole('button', { name: '/api/planets', exact: true }).click();
    await expect(card(page, 'HTTP cache devtools')).toContainText('Mercury');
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
    await page.goto(path === 'devtools' ? '/' : `/${path}`);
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
