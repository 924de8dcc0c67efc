import { type BrowserContext, expect, type Page, test } from '@playwright/test';
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';

const LAST = '/items/999';

let script: string;

test.beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('durability/app.ts', import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    // Without the workspace's paths, the package's name resolves to dist/http-cache.
    tsconfigRaw: {},
  });
  script = outputFiles[0].text;
});

test.beforeEach(async ({ context }) => {
  await context.route('**/shop.js', (route) =>
    route.fulfill({ contentType: 'text/javascript; charset=utf-8', body: script }),
  );
  await context.route('**/shop?*', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<script src="shop.js"></script>' }),
  );
  await context.route('**/saved', (route) => route.fulfill({ json: {} }));
  await context.route('**/unanswered', () => undefined);
  await context.route('**/items/*', (route) =>
    route.fulfill({ contentType: 'application/json', body: '"new"' }),
  );
});

async function open(context: BrowserContext, storage: string) {
  const page = await context.newPage();
  await page.goto(`/shop?${storage}`);
  await started(page);
  return page;
}

function started(page: Page) {
  return page.waitForFunction(() => 'shop' in globalThis, null, { polling: 10 });
}

function read(page: Page) {
  return page.evaluate((url) => shop.read(url), LAST);
}

for (const storage of ['plain', 'encrypted']) {
  test(`invalidations outlast their page in ${storage} IndexedDB`, async ({ context }) => {
    const first = await open(context, storage);
    await first.evaluate(() => shop.fill());
    expect(await read(first)).toEqual(['cache', 'old']);

    await test.step('a page that closes during a write outdates its targets', async () => {
      const sent = first.waitForRequest('**/unanswered');
      await first.evaluate(() => shop.writeWithoutAnswer());
      await sent;
      await Promise.all([first.waitForEvent('close'), first.close({ runBeforeUnload: true })]);
    });

    const page = await open(context, storage);
    await page.route('**/items/*', (route) => route.abort());
    expect(await read(page)).toEqual(['stale', 'old']);

    await test.step("a write's caller reloads at once, and the entry is gone", async () => {
      await Promise.all([page.waitForEvent('load'), page.evaluate(() => shop.writeAndReload())]);
      await started(page);
      await expect(read(page)).rejects.toThrow();
      await page.unroute('**/items/*');
      expect(await read(page)).toEqual(['network', 'new']);
    });
  });
}
