import { test as base, expect, type Page } from '@playwright/test';
import { RedisServer } from './redis-server';
import { Renderer } from './renderer';
import { Site } from './site';
import { WebKit } from './webkit';

export { expect };

/** A production build of compat/app. */
export interface Build {
  readonly name: string;
  readonly isZoned: boolean;
  /** The executable that its server runs on. */
  readonly node: string;
  readonly outputPath: string;
}

interface Fixtures {
  site: Site;
  redis: RedisServer;
  webkit: WebKit;
  /** Starts a rendering server, which the site then sends its pages to. */
  startRenderer: (redis?: RedisServer) => Promise<Renderer>;
}

export const test = base.extend<Fixtures, { build: Build }>({
  build: [undefined as never, { option: true, scope: 'worker' }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern.
  site: async ({}, use) => {
    const site = new Site();
    await site.start();
    await use(site);
    site.stop();
  },

  // eslint-disable-next-line no-empty-pattern
  redis: async ({}, use) => {
    const redis = new RedisServer();
    await redis.start();
    await use(redis);
    await redis.stop();
  },

  // eslint-disable-next-line no-empty-pattern
  webkit: async ({}, use) => {
    const webkit = new WebKit();
    try {
      await webkit.start();
      await use(webkit);
    } finally {
      await webkit.stop();
    }
  },

  startRenderer: async ({ build, site }, use) => {
    const started: Renderer[] = [];
    await use(async (redis) => {
      const renderer = new Renderer(
        build.node,
        `${build.outputPath}/server/server.mjs`,
        redis?.url,
      );
      started.push(renderer);
      await renderer.listening();
      site.upstream = renderer.port;
      return renderer;
    });
    for (const renderer of started) renderer.kill();
    expect(started.map(({ errors }) => errors).join(''), 'errors on the server').toBe('');
  },

  context: async ({ context }, use) => {
    const errors: string[] = [];
    context.on('weberror', (error) => errors.push(error.error().message));
    context.on('console', (message) => {
      const isComplaint = ['error', 'warning'].includes(message.type());
      // The browser logs each failed request, and some tests go offline.
      if (isComplaint && !message.text().startsWith('Failed to load resource'))
        errors.push(message.text());
    });
    await use(context);
    expect(errors, 'errors in the browser').toEqual([]);
  },
});

/** Opens a page and waits until the app is stable, which a stray timer in the zone would prevent. */
export async function open(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await page.locator('body[data-stable]').waitFor({ state: 'attached' });
}

/** Presses a button of the client page, and waits for its answers. */
export async function press(
  page: Page,
  name: string,
  expected: string[],
  timeout?: number,
): Promise<void> {
  await page.getByRole('button', { name, exact: true }).first().click();
  await expect(page.getByTestId('answers').getByRole('listitem')).toHaveText(expected, { timeout });
}

/** Opens a rendered page, and gives each text that its `<main>` showed and the browser's API calls. */
export async function hydrate(
  page: Page,
  url: string,
): Promise<{ shown: string[]; requests: string[] }> {
  const requests: string[] = [];
  page.on('request', (request) => {
    if (['fetch', 'xhr'].includes(request.resourceType())) requests.push(request.url());
  });
  await page.addInitScript(() => {
    const shown = new Set<string | undefined>();
    const note = () => shown.add(document.querySelector('main')?.textContent.trim());
    Object.assign(window, { shown });
    // The first change comes after parsing, and before any module script runs.
    document.addEventListener(
      'readystatechange',
      () => {
        note();
        new MutationObserver(note).observe(document.body, {
          subtree: true,
          childList: true,
          characterData: true,
        });
      },
      { once: true },
    );
  });
  await open(page, url);
  let shown: string[] = await page.evaluate('[...shown]');
  // Up to Angular 21.2.0, an `httpResource` loads for a moment although the page has its answer.
  if (parseInt((await page.locator('app-root').getAttribute('ng-version'))!) < 22) {
    await expect(page.getByRole('main')).not.toContainText('httpResource');
    shown = shown.filter((text) => !text.endsWith('httpResource'));
  }
  return { shown, requests };
}
