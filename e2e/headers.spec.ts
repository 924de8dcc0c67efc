import { card, expect, latestAnswer, run, test } from './support/playground';

test.beforeEach(({ page }) => page.goto('/headers'));

test('an expired entry is revalidated, and the 304 shows in the server’s count', async ({
  page,
  server,
}) => {
  const example = card(page, 'Ask whether it changed');
  // The page's clock stands still, so that a slow machine cannot expire the entry.
  const start = Date.now();
  await page.clock.setFixedTime(start);

  expect(await run(example, 'Load bulletin')).toBe('network');
  expect(await run(example, 'Load bulletin')).toBe('cache');

  await page.clock.setFixedTime(start + 6_000);
  expect(await run(example, 'Load bulletin')).toBe('revalidated');
  await expect(latestAnswer(example)).toContainText('"edition":1');
  await expect(page.getByTestId('not-modified-count')).toHaveText('1 × 304');
  expect(await server.statuses('GET /api/bulletin')).toEqual([200, 304]);
});

test('no-cache asks at once, and gets a body only if it changed', async ({ page, server }) => {
  const example = card(page, 'Ask whether it changed');
  await run(example, 'Load bulletin');
  expect(await run(example, 'Check now')).toBe('revalidated');

  await run(example, 'Publish');
  expect(await run(example, 'Check now')).toBe('network');
  await expect(latestAnswer(example)).toContainText('"edition":2');
  expect(await server.statuses('GET /api/bulletin')).toEqual([200, 304, 200]);
});

test('no-store wins over a ttl', async ({ page }) => {
  const example = card(page, 'No means no');

  await run(example, 'Load counter');
  expect(await run(example, 'Load counter')).toBe('network');
  await expect(latestAnswer(example)).toContainText('"value":2');
});
