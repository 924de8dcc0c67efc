import { expect, open, press, test } from './support/test';

const STORAGES = ['indexedDb', 'localStorage', 'sessionStorage'];

const times = (count: number, answer: string) => Array<string>(count).fill(answer);

for (const bootstrap of ['standalone', 'NgModule']) {
  for (const backend of ['fetch', 'xhr']) {
    test(`every feature works: ${bootstrap}, ${backend}`, async ({
      build,
      context,
      page,
      site,
      startRenderer,
    }) => {
      await startRenderer();
      const url = `${site.url}/client?bootstrap=${bootstrap}&backend=${backend}`;

      await test.step('the app is the variant that it should be', async () => {
        const [request] = await Promise.all([page.waitForRequest('**/api/todos'), open(page, url)]);
        expect(request.resourceType()).toBe(backend);
        expect(await page.evaluate(() => 'Zone' in window)).toBe(build.isZoned);
        await expect(page.getByText('by an NgModule')).toBeVisible({
          visible: bootstrap === 'NgModule',
        });
      });

      await test.step('ten requests share a flight, then an entry, until a delete', async () => {
        await press(page, 'Read ten', ['news 1 from network', ...times(9, 'news 1 from shared')]);
        await press(page, 'Read ten', times(10, 'news 1 from cache'));
        await press(page, 'Delete', times(10, 'news 1 from cache'));
        await press(page, 'Read ten', ['news 2 from network', ...times(9, 'news 2 from shared')]);
        expect(site.count('GET news')).toBe(2);
      });

      await test.step('an ETag revalidates', async () => {
        await press(page, 'Read tagged', ['tagged 1 from network']);
        await press(page, 'Read tagged', ['tagged 1 from revalidated']);
      });

      await test.step('the devtools list the entries', async () => {
        await expect(page.locator('http-cache-devtools')).toContainText('/api/news');
      });

      await test.step('a write made offline is delivered, and refreshes a resource', async () => {
        await expect(page.getByTestId('todos')).toHaveText('todos 1');
        await context.setOffline(true);
        await press(page, 'Write', ['202']);
        await expect(page.getByTestId('pending')).toHaveText('1');
        await context.setOffline(false);
        await expect(page.getByTestId('pending')).toHaveText('0');
        await expect(page.getByTestId('todos')).not.toHaveText('todos 1');
        expect(site.count('POST notes')).toBe(1);
      });

      await test.step('a write that names no target outdates every entry', async () => {
        await press(page, 'Read ten', times(10, 'news 2 from cache'));
        await press(page, 'Like', ['liked']);
        await press(page, 'Read ten', ['news 3 from network', ...times(9, 'news 3 from shared')]);
      });

      await test.step('entries and values reach another tab, and outlive a reload', async () => {
        await press(
          page,
          'Read storages',
          STORAGES.map((name) => `${name} 1 from network`),
        );
        const other = await context.newPage();
        await open(other, url);
        const shared = ['504', 'indexedDb 1 from cache', 'localStorage 1 from cache'];
        // A reply does not wait for its write.
        await expect(() => press(other, 'Read stored', shared, 2000)).toPass();
        await press(page, 'Darken', ['saved']);
        await expect(other.getByTestId('theme')).toHaveText('dark');
        await other.close();

        await open(page, url);
        await press(
          page,
          'Read storages',
          STORAGES.map((name) => `${name} 1 from cache`),
        );
        await expect(page.getByTestId('theme')).toHaveText('dark');
      });
    });
  }
}
