import { card, expect, run, test } from './support/playground';

test('the devtools show the app’s entries, and delete one by keyboard', async ({ page }) => {
  const example = card(page, 'Ask twice, fetch once');
  const panel = card(page, 'HTTP cache devtools');
  await page.goto('/');
  await run(example, 'Load planets');
  await run(example, 'Load planets');

  await page.getByRole('button', { name: 'Devtools' }).press('Enter');
  await expect(panel).toContainText('50%');
  await panel.getByRole('button', { name: '/api/planets', exact: true }).press('Enter');
  await expect(panel).toContainText('"name": "Mercury"');

  await page.keyboard.press('Tab');
  await expect(panel.getByRole('button', { name: 'Delete /api/planets' })).toBeFocused();
  await page.keyboard.press('Enter');
  expect(await run(example, 'Load planets')).toBe('network');
});
