import { card, expect, test } from '../support/playground';
import { auditWarnings, Visitor } from './visitor';

async function signIn(visitor: Visitor, query: string): Promise<void> {
  await visitor.open(query);
  await visitor.follow('Sign in');
  await visitor.press('The Navigator');
}

for (const cache of ['revalidation', 'rules']) {
  test(`visited screens show offline after writes and a reload: ${cache}`, async ({ page }) => {
    const visitor = new Visitor(page);
    const look = async () => {
      const screens = [];
      for (const link of ['#garden', 'First radishes', 'The Botanist', 'Following', 'Latest']) {
        await visitor.follow(link);
        screens.push(await visitor.screen());
      }
      return screens;
    };
    await signIn(visitor, `cache=${cache}`);
    const online = await look();

    await visitor.follow('Steering by Canopus');
    await visitor.press('Like');
    await visitor.submit({ 'Your comment': 'Fifth decimal, on a recount.' }, 'Comment');
    await visitor.follow('Edit');
    await visitor.submit({ Title: 'Steering by Sirius' }, 'Save');
    const edited = await visitor.screen();

    // Only the API, since the playground has no service worker to serve its page.
    await page.route('**/api/**', (route) => route.abort('internetdisconnected'));
    await visitor.follow('Latest');
    expect(await look()).toEqual(online);
    await expect(card(page, 'Traffic').locator('app-badge').first()).toHaveText('stale');

    await visitor.reload();
    expect(await look()).toEqual(online);
    await visitor.follow('Steering by Canopus');
    expect(await visitor.screen()).toBe(edited);

    await page.unrouteAll();
    await visitor.follow('Latest');
    await expect(visitor.blog).toContainText('Steering by Sirius');
  });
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
