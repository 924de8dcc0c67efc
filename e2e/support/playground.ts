import type { Locator, Page } from '@playwright/test';
import { test as base, expect } from './test';

export { expect };

/** Also fails on an uncaught error in any tab, and on one that Angular caught and logged. */
export const test = base.extend<{ noErrors: void }>({
  noErrors: [
    async ({ context }, use) => {
      const errors: string[] = [];
      context.on('weberror', (error) => errors.push(String(error.error())));
      context.on('console', (message) => {
        if (message.text().startsWith('ERROR')) errors.push(message.text());
      });
      await use();
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],
});

export function card(page: Page, heading: string): Locator {
  return page.getByRole('region', { name: heading, exact: true });
}

/** The newest answer in a card. */
export function latestAnswer(example: Locator): Locator {
  return example.locator('[data-answer]').first();
}

/** Presses a button of a card, waits for all its answers, and tells where the last came from. */
export async function run(example: Locator, button: string): Promise<string> {
  const newestId = () =>
    example.locator('[data-answer]').evaluateAll((rows) => rows[0]?.getAttribute('data-answer'));
  const press = example.getByRole('button', { name: button, exact: true });
  await press.waitFor();
  const before = await newestId();

  await press.click();
  await expect.poll(newestId, { intervals: [20, 50, 100] }).not.toBe(before);
  await expect(example.getByRole('log')).toHaveAttribute('aria-busy', 'false');
  return latestAnswer(example).locator('app-badge').innerText();
}

export async function choose(page: Page, option: string): Promise<void> {
  await page.getByRole('radio', { name: option, exact: true }).check();
}

export async function setSwitch(page: Page, name: string, on: boolean): Promise<void> {
  await page.getByRole('switch', { name, exact: true }).setChecked(on);
}

/** Opens the page's address in another tab of the same browser. */
export async function openTab(page: Page): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  return tab;
}
