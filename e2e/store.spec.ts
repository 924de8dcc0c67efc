import { type BrowserContext, expect, type Page, test } from '@playwright/test';
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import type { AppOptions } from './store/app';

const ROUNDS = 15;

let script: string;

test.beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('store/app.ts', import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    // Without the workspace's paths, the package's name resolves to dist/http-cache.
    tsconfigRaw: {},
  });
  script = outputFiles[0].text;
});

async function openTab(context: BrowserContext, options: AppOptions) {
  const page = await context.newPage();
  await page.route('**/store-app.js', (route) =>
    route.fulfill({ contentType: 'text/javascript; charset=utf-8', body: script }),
  );
  await page.route('**/store-app?*', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<script src="store-app.js"></script>' }),
  );
  await page.goto(`/store-app?${encodeURIComponent(JSON.stringify(options))}`);
  await started(page);
  return page;
}

function started(page: Page) {
  return page.waitForFunction(() => 'store' in globalThis, null, { polling: 10 });
}

function shown(page: Page) {
  return page.evaluate(() => store.signal('count')());
}

for (const options of [
  { storage: 'indexedDb' },
  { storage: 'indexedDb', encrypted: true },
  { storage: 'localStorage' },
  { storage: 'localStorage', encrypted: true },
] as const) {
  test(`a store in two tabs ${JSON.stringify(options)}`, async ({ context }) => {
    const tabs = [await openTab(context, options), await openTab(context, options)];

    await test.step('different keys are all kept, also through a reload', async () => {
      const write = async ([tab, rounds]: number[]) => {
        for (let round = 0; round < rounds; round++) await store.set(`${tab}-${round}`, round);
      };
      await Promise.all(tabs.map((page, tab) => page.evaluate(write, [tab, ROUNDS])));
      for (const page of tabs) {
        await page.reload();
        await started(page);
        await expect.poll(() => page.evaluate(() => store.keys())).toHaveLength(2 * ROUNDS);
        expect(await page.evaluate(() => store.get('1-7'))).toBe(7);
      }
    });

    await test.step('a signal follows the other tab', async () => {
      for (const page of tabs) expect(await shown(page)).toBeUndefined();
      for (let round = 0; round < ROUNDS; round++) {
        await tabs[round % 2].evaluate((value) => store.signal('count').set(value), round);
        await expect.poll(() => shown(tabs[1 - (round % 2)]), { intervals: [5] }).toBe(round);
      }
      await tabs[0].evaluate(() => store.clear());
      await expect.poll(() => shown(tabs[1])).toBeUndefined();
    });

    // Tabs see each other's localStorage too late for a lock to help.
    if (options.storage === 'localStorage') return;

    await test.step('no update is lost, and a one-use value is given once', async () => {
      const count = async (rounds: number) => {
        for (let round = 0; round < rounds; round++) {
          store.signal('count').update((count = 0) => count + 1);
          await store.set(`ticket-${round}`, round, { oneUse: true });
        }
      };
      await Promise.all(tabs.map((page) => page.evaluate(count, ROUNDS)));
      for (const page of tabs) await expect.poll(() => shown(page)).toBe(2 * ROUNDS);

      const take = async (rounds: number) => {
        const taken = [];
        for (let round = 0; round < rounds; round++) taken.push(await store.get(`ticket-${round}`));
        return taken.filter((ticket) => ticket !== undefined);
      };
      const taken = await Promise.all(tabs.map((page) => page.evaluate(take, ROUNDS)));
      expect(taken.flat().sort((a, b) => a - b)).toEqual([...Array(ROUNDS).keys()]);
    });
  });
}
