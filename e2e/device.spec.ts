import { test as base, expect } from '@playwright/test';
import { build } from 'esbuild';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import type {} from './device/app';
import { Device, type DeviceTab } from './support/device';

interface Site {
  isOnline: boolean;
  readonly device: Device;
  open(query?: string): Promise<DeviceTab>;
}

let script: string;

base.beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('device/app.ts', import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    // Without the workspace's paths, the package's name resolves to dist/http-cache.
    tsconfigRaw: {},
  });
  script = outputFiles[0].text;
});

/** The API numbers its answers. Like an installed app, the page loads while that is out of reach. */
const test = base.extend<{ site: Site }>({
  site: async ({ browserName }, use) => {
    base.skip(browserName !== 'chromium', 'Only Chromium freezes a tab on request.');
    let serial = 0;
    const server = createServer(({ url = '', socket }, response) => {
      const send = (type: string, body: string) =>
        response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
      if (url === '/app.js') return send('text/javascript', script);
      if (!url.startsWith('/api/')) return send('text/html', '<script src="/app.js"></script>');
      if (!site.isOnline) return socket.destroy();
      const filler = randomBytes(url.includes('large') ? 500_000 : 0).toString('hex');
      return send('application/json', JSON.stringify({ serial: ++serial, filler }));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address() as AddressInfo;
    const device = new Device();
    const site: Site = {
      isOnline: true,
      device,
      open: (query = '') => device.open(`http://127.0.0.1:${port}/?${query}`, 'harness'),
    };
    await use(site);
    await device.close();
    server.close();
  },
});

const get = (tab: DeviceTab, url: string) => tab.evaluate((url) => harness.get(url), url);

/** A reply does not wait for its write, so this waits until another tab finds the entry. */
async function fill(site: Site, urls: string[], query?: string) {
  const [tab, other] = [await site.open(query), await site.open(query)];
  for (const url of urls) await get(tab, url);
  await expect.poll(() => other.evaluate(() => harness.manager.keys())).toHaveLength(urls.length);
  return [tab, other];
}

for (const query of ['plain', 'encrypted']) {
  test(`an offline start with a busy first render gets the stored entry, ${query}`, async ({
    site,
  }) => {
    await fill(site, ['/api/a'], query);
    site.isOnline = false;
    const tab = await site.open(query);
    const [serial, errors] = await tab.evaluate(async () => {
      const errors: string[] = [];
      harness.manager.events.subscribe(
        (event) => 'error' in event && errors.push(`${event.error}`),
      );
      const answer = harness.get('/api/a');
      for (const end = Date.now() + 1200; Date.now() < end;);
      return [await answer, errors];
    });
    expect([serial, errors]).toEqual([1, []]);
  });
}

test('a tab that freezes at work holds up no other, and catches up', async ({ site }) => {
  const [sleeper, other] = await fill(site, ['/api/a']);
  await sleeper.evaluate(async () => {
    const store = harness.store();
    store.signal('count');
    await store.set('text', 'first');
    let isFrozen = false;
    document.addEventListener('freeze', () => (isFrozen = true));
    // So that the page is in a transaction, or holds the store's lock, when it freezes.
    void (async () => {
      while (!isFrozen) await Promise.all([store.set('text', 'busy'), harness.manager.has('/b')]);
    })();
  });
  await sleeper.freeze();

  await other.evaluate(async () => {
    await harness.manager.clear();
    await harness.store().set('count', 7);
  });
  expect(await other.evaluate(() => harness.store().durable())).toBe(true);
  expect((await other.evaluate(() => navigator.locks.query())).held).toEqual([]);
  expect(await sleeper.evaluate(() => harness.store().signal('count')())).toBe(0);

  await sleeper.resume();
  await expect.poll(() => sleeper.evaluate(() => harness.store().signal('count')())).toBe(7);
  expect(await get(sleeper, '/api/a')).toBe(2);
});

test('records whose files are gone hold up no other', async ({ site }) => {
  const [tab] = await fill(site, ['/api/large', '/api/small']);
  await tab.evaluate(async () => {
    const text = Array.from({ length: 20_000 }, () => crypto.randomUUID()).join();
    await harness.store().set('text', text);
    await harness.store().set('count', 1);
  });
  expect(site.device.loseFiles()).toBe(2);

  const next = await site.open();
  expect(await next.evaluate(() => harness.manager.keys())).toEqual(['/api/small']);
  expect([await get(next, '/api/small'), await get(next, '/api/large')]).toEqual([2, 3]);
  await expect(next.evaluate(() => harness.store().get('text'))).rejects.toThrow();
  const values = await next.evaluate(async () => {
    const store = harness.store();
    await store.set('text', 'new');
    return [await store.get('text'), await store.get('count'), store.durable()];
  });
  expect(values).toEqual(['new', 1, true]);
});
