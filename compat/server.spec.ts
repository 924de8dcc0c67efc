import { readFileSync } from 'node:fs';
import { expect, hydrate, open, press, test } from './support/test';

const news = (edition: number) =>
  ['news', 'sport', 'weather', 'traffic', 'stocks'].map((name) => `${name} ${edition}`).join(', ');

test('a page holds its data, and hydrates with no request and no flash', async ({
  page,
  site,
  startRenderer,
}) => {
  await startRenderer();
  expect(await hydrate(page, `${site.url}/news`)).toEqual({ shown: [news(1)], requests: [] });
});

test('what the browser stored earlier does not hide the newer data of a page', async ({
  page,
  site,
  startRenderer,
}) => {
  await startRenderer();
  await open(page, `${site.url}/client`);
  await page.getByRole('link', { name: 'News' }).click();
  await expect(page.getByRole('main')).toHaveText(news(1));
  await page.waitForFunction(() => JSON.stringify(localStorage).includes('traffic 1'));

  expect(await hydrate(page, `${site.url}/news`)).toEqual({ shown: [news(2)], requests: [] });
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('traffic 2');
});

test('renders share nothing, and those of two users never mix when they overlap', async ({
  site,
  startRenderer,
}) => {
  await startRenderer();
  expect([await site.render('/news'), await site.render('/news')]).toEqual([news(1), news(2)]);

  const users = ['user-a', 'user-b', 'user-a', 'user-b'];
  site.gate = expect.poll(() => site.count('GET me')).toBe(users.length);
  const pages = await Promise.all(users.map((user) => site.render('/account', user)));
  expect(pages.map((text) => text.split(',')[0])).toEqual(users.map((user) => `me ${user}`));
  expect(new Set(pages.map((text) => text.split(',')[1])).size).toBe(users.length);
});

test('a prerendered page holds its data, and hydrates with no request', async ({
  build,
  page,
  site,
  startRenderer,
}) => {
  const text = 'prerendered, light, 0 pending';
  expect(readFileSync(`${build.outputPath}/browser/about/index.html`, 'utf8')).toContain(text);
  await startRenderer();
  expect(await hydrate(page, `${site.url}/about`)).toEqual({ shown: [text], requests: [] });
});

test('the answer in a prerendered page is not stored, and replaces no stored entry', async ({
  context,
  page,
  site,
  startRenderer,
}) => {
  await startRenderer();
  await context.route('**/about.json', (route) => route.fulfill({ json: { text: 'today' } }));
  const visitAbout = async (): Promise<void> => {
    const { shown } = await hydrate(page, `${site.url}/about`);
    expect(shown).toEqual(['prerendered, light, 0 pending']);
    await page.getByRole('link', { name: 'Client' }).click();
  };

  await visitAbout();
  await press(page, 'Read about', ['today from network']);
  // A reply does not wait for its write, so a tab that missed it tells when IndexedDB has it.
  const later = await context.newPage();
  await open(later, `${site.url}/client`);
  await expect(() => press(later, 'Read stored about', ['today from cache'], 2000)).toPass();
  await later.close();

  await visitAbout();
  await press(page, 'Read about', ['today from cache']);
  await open(page, `${site.url}/client`);
  await press(page, 'Read about', ['today from cache']);
});

test('a render leaves nothing that keeps its process alive', async ({ site, startRenderer }) => {
  const renderer = await startRenderer();
  expect(await site.render('/about-now')).toBe('prerendered, light, 0 pending');
  expect(await site.render('/news')).toBe(news(1));
  expect(await renderer.close()).toBe(0);
});
