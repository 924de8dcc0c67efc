// What a fake backend cannot show: CORS, real 304s, and the browser's own cache, which is on here.
import assert from 'node:assert/strict';
import { Resource } from './resource.mjs';
import { listen } from './server.mjs';

const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Expose-Headers': 'ETag' };

const checks = {
  async 'another origin that allows no extra headers: a miss, a hit, a refetch after expiry'(app) {
    const { other, get, advance } = await app();
    other.headers = { ...CORS, 'Cache-Control': 'max-age=60' };
    assert.deepEqual(await get(other), ['v1', 'network']);
    assert.deepEqual(await get(other), ['v1', 'cache']);
    assert.deepEqual(other.log, ['GET 200']);

    // Only the page's clock moves, so the browser is kept from answering with its own fresh copy.
    await advance(61_000, { emptyBrowserCache: true });
    other.version++;
    assert.deepEqual(await get(other), ['v2', 'network']);
    assert.deepEqual(other.log, ['GET 200', 'GET 200']);
  },

  async 'another origin that is not listed is still revalidated, by the browser'(app) {
    const { other, get } = await app();
    other.headers = { ...CORS, 'Cache-Control': 'no-cache' };
    await get(other);
    assert.deepEqual(await get(other), ['v1', 'network']);
    assert.deepEqual(other.log, ['GET 200', 'GET 304']);
  },

  async 'a listed origin gets a validator, after a preflight'(app) {
    const { other, get } = await app({ isOtherListed: true });
    const allowed = { 'Access-Control-Allow-Headers': 'If-None-Match' };
    other.headers = { ...CORS, ...allowed, 'Cache-Control': 'no-cache' };
    await get(other);
    assert.deepEqual(await get(other), ['v1', 'revalidated']);
    assert.deepEqual(other.log, ['GET 200', 'OPTIONS 204', 'GET 304']);
  },

  async 'a 304 reaches the cache, and a change replaces the entry'(app) {
    const { own, get } = await app();
    own.headers = { 'Cache-Control': 'no-cache' };
    await get(own);
    assert.deepEqual(await get(own), ['v1', 'revalidated']);
    own.version++;
    assert.deepEqual(await get(own), ['v2', 'network']);
    assert.deepEqual(await get(own), ['v2', 'revalidated']);
    assert.deepEqual(own.log, ['GET 200', 'GET 304', 'GET 200', 'GET 304']);
  },

  async 'a 304 whose entry was deleted meanwhile answers its caller and is not stored'(app) {
    const { own, get, manager } = await app();
    own.headers = { 'Cache-Control': 'no-cache' };
    await get(own);

    own.headers = { 'Cache-Control': 'max-age=60' };
    own.beforeReply = () => manager('delete', own.url);
    assert.deepEqual(await get(own), ['v1', 'revalidated']);
    assert.deepEqual(own.log, ['GET 200', 'GET 304']);
    assert.equal(await manager('has', own.url), false);

    own.beforeReply = undefined;
    assert.deepEqual(await get(own), ['v1', 'network']);
  },
};

/** XHR has no way past the browser's cache that would not force a preflight. */
const fetchChecks = {
  async "an expired entry is not refilled from the browser's own cache"(app) {
    const { other, get, advance } = await app();
    other.headers = { ...CORS, 'Cache-Control': 'max-age=60' };
    await get(other);
    await advance(61_000);
    other.version++;
    assert.deepEqual(await get(other), ['v2', 'network']);
    assert.deepEqual(other.log, ['GET 200', 'GET 200']);
  },
};

export async function checkNetwork(withPage, tally) {
  const resources = new Map();
  const handle = (request, response) => resources.get(request.url).handle(request, response);
  const second = await listen(handle);
  const create = (origin) => {
    const path = `/${resources.size}`;
    return resources.set(path, new Resource(origin + path)).get(path);
  };

  try {
    await withPage(handle, async (page) => {
      for (const [backend, own] of Object.entries({ fetch: fetchChecks, xhr: {} })) {
        const app = async ({ isOtherListed } = {}) => ({
          own: create(''),
          other: create(second.origin),
          ...(await startApp(page, backend, isOtherListed ? [second.origin] : [])),
        });
        for (const [title, check] of Object.entries({ ...checks, ...own })) {
          await tally.check(`${backend}: ${title}`, () => check(app));
        }
      }
    });
  } finally {
    second.close();
  }
}

async function startApp(page, backend, validatorOrigins) {
  const session = await page.context().newCDPSession(page);
  await page.clock.setSystemTime(Date.now());
  const client = await page.evaluateHandle(
    (args) => globalThis.createClient(...args),
    [backend, { validatorOrigins }],
  );
  return {
    async get({ url }) {
      const { body, source } = await client.evaluate((app, url) => app.request(url), url);
      return [body, source];
    },
    manager: (...call) => client.evaluate((app, [name, key]) => app.manager[name](key), call),
    async advance(milliseconds, { emptyBrowserCache } = {}) {
      await page.clock.setSystemTime(Date.now() + milliseconds);
      if (emptyBrowserCache) await session.send('Network.clearBrowserCache');
    },
  };
}
