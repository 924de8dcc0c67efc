import { expect, test } from '../support/playground';
import { auditWarnings, Visitor } from './visitor';

async function signIn(visitor: Visitor, query: string): Promise<void> {
  await visitor.open(query);
  await visitor.follow('Sign in');
  await visitor.press('The Navigator');
}

test('the audit finds a wrong screen, and names the rule for it', async ({ page }) => {
  const visitor = new Visitor(page);
  const warnings = auditWarnings(page);
  await signIn(visitor, 'cache=plain&audit=true');
  await visitor.press('Like', 'Coffee without a cup');

  const rule = "{ match: '/posts/:id/like', affects: ['/posts'] }";
  await expect.poll(() => warnings).toEqual([expect.stringContaining(rule)]);
  await page.getByRole('button', { name: 'Devtools' }).click();
  await expect(page.getByRole('group', { name: 'Mismatches' })).toContainText(
    'posts[1].likeCount is 1 in the cache and 2 on the server.',
  );
});

test('the devtools name the write that outdated an entry, on a screen of 380 px', async ({
  page,
}) => {
  const visitor = new Visitor(page);
  const entries = page.getByRole('group', { name: 'Entries' });
  await page.setViewportSize({ width: 380, height: 800 });
  await signIn(visitor, 'cache=rules');
  await page.getByRole('button', { name: 'Devtools' }).click();
  await expect(entries).toContainText('/api/blog/tags');
  await visitor.follow('Coffee without a cup');
  await visitor.press('Like');

  await expect(entries.getByRole('row').filter({ hasText: 'outdated' })).toHaveText([
    /posts\/5\/comments\s*outdated by POST \/api\/blog\/posts\/5\/like/,
    /posts\?page=1\s*outdated by POST \/api\/blog\/posts\/5\/like/,
  ]);
  for (const scroller of [page.locator('html'), page.locator('.dock'), entries]) {
    expect(await scroller.evaluate((area) => area.scrollWidth - area.clientWidth)).toBe(0);
  }
});
