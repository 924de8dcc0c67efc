import type { Page } from '@playwright/test';
import { expect, test } from './support/playground';

const log = (page: Page) => page.getByRole('group', { name: 'Ship’s log' });
const days = (page: Page) => log(page).locator('li > span');
const daysFrom = (newest: number, count: number) =>
  Array.from({ length: count }, (_, index) => `Day ${newest - index}`);
const scrollDown = (page: Page) =>
  log(page).evaluate((list) => list.scrollTo(0, list.scrollHeight));

async function scrollTo(page: Page, ...counts: number[]) {
  for (const count of counts) {
    await scrollDown(page);
    await expect(days(page)).toHaveText(daysFrom(45, count));
  }
}

test.beforeEach(async ({ page }) => {
  await page.goto('/feed');
  await expect(days(page)).toHaveText(daysFrom(45, 10));
  await expect(page.getByTestId('whereabouts')).toContainText('near Saturn');
});

test('the feed loads on scroll, and a second visit asks for nothing', async ({ page, server }) => {
  await scrollTo(page, 20, 30, 40, 45);
  await expect(log(page)).toContainText('The voyage began here.');
  expect((await server.state()).requestCount).toBe(7);

  await page.getByRole('link', { name: 'Basics' }).click();
  await page.getByRole('link', { name: 'Feed' }).click();
  await scrollTo(page, 20, 30, 40, 45);
  expect((await server.state()).requestCount).toBe(7);
});

test('a write refreshes the pages together, and the view of a service', async ({
  page,
  server,
}) => {
  await scrollTo(page, 20);
  await server.script({ method: 'GET', path: '/api/log', hold: true });
  await page.getByRole('textbox', { name: 'New entry' }).fill('Saw a comet');
  await page.getByRole('button', { name: 'Add' }).click();
  await expect(page.getByTestId('whereabouts')).toContainText('On day 46 the ship is near Uranus');

  await server.script({ method: 'GET', path: '/api/log', hold: true });
  await server.releaseOnceHeld();
  await expect.poll(() => server.count('GET /api/log?from=10')).toBe(2);
  await expect(days(page)).toHaveText(daysFrom(45, 20));
  await server.releaseOnceHeld();
  await expect(days(page)).toHaveText(daysFrom(46, 20));
});

test('a page that fails keeps those before it, and can be tried again', async ({
  page,
  server,
}) => {
  await server.script({ path: '/api/log', status: 503 });
  await scrollDown(page);
  await expect(log(page)).toContainText('503');
  await expect(days(page)).toHaveText(daysFrom(45, 10));

  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(days(page)).toHaveText(daysFrom(45, 20));
});
