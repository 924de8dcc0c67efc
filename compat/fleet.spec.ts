import type { RedisServer } from './support/redis-server';
import { expect, hydrate, test } from './support/test';

/** A reply does not wait for its write. */
async function stored(redis: RedisServer, ...texts: string[]): Promise<void> {
  for (const text of texts) await expect.poll(() => redis.dump()).toContain(text);
}

test('the second server answers from Redis, and its page hydrates with no request', async ({
  page,
  redis,
  site,
  startRenderer,
}) => {
  await startRenderer(redis);
  expect(await site.render('/news')).toBe('news 1, sport 1, weather 1, traffic 1, stocks 1');
  await stored(redis, 'news 1', 'sport 1');

  await startRenderer(redis);
  expect(await hydrate(page, `${site.url}/news`)).toEqual({
    shown: ['news 1, sport 1, weather 2, traffic 2, stocks 2'],
    requests: [],
  });
  expect([site.count('GET news'), site.count('GET sport')]).toEqual([1, 1]);
});

test('a delete on one server holds for both', async ({ redis, site, startRenderer }) => {
  const servers = await Promise.all([startRenderer(redis), startRenderer(redis)]);
  const render = (server: number, path: string) => {
    site.upstream = servers[server].port;
    return site.render(path);
  };
  await render(0, '/news');
  await stored(redis, 'news 1', 'sport 1');

  await render(1, '/purge?key=/api/sport');
  expect(await render(0, '/news')).toMatch(/^news 1, sport 2,/);
  await stored(redis, 'sport 2');

  await render(0, '/purge?bucket=news');
  expect(await render(1, '/news')).toMatch(/^news 2, sport 2,/);
});

test('nothing personal reaches Redis, or is answered from it', async ({
  redis,
  site,
  startRenderer,
}) => {
  await startRenderer(redis);
  expect(await site.render('/account', 'user-a')).toBe('me user-a, basket 1, secret 1, session 1');
  expect(await site.render('/news', 'user-a')).toMatch(/^news 1,/);
  expect(await site.render('/account')).toBe('me 2, basket 2, secret 2, session 2');
  expect(await site.render('/news')).toMatch(/^news 2,/);
  // One connection keeps its writes in order, so the earlier ones would be there by now.
  await stored(redis, 'me 2', 'news 2');
  expect(await redis.dump()).not.toMatch(/user-a|news 1|basket|secret|session|weather/);
  expect(await site.render('/account', 'user-b')).toBe('me user-b, basket 3, secret 3, session 3');
});

test('a stale entry is renewed before the page is sent', async ({ redis, site, startRenderer }) => {
  await startRenderer(redis);
  expect(await site.render('/ticker')).toBe('ticker 1');
  await stored(redis, 'ticker 1');
  expect(await site.render('/ticker')).toBe('ticker 2');
  await stored(redis, 'ticker 2');
});

test('pages render while Redis is silent or stopped, and use it again once it is back', async ({
  redis,
  site,
  startRenderer,
}) => {
  await startRenderer(redis);
  await site.render('/news');
  await stored(redis, 'news 1');

  redis.freeze();
  expect(await site.render('/news')).toMatch(/^news 2,/);
  await redis.stop();
  expect(await site.render('/news')).toMatch(/^news 3,/);

  await redis.start();
  await expect.poll(() => site.render('/news').then(() => redis.dump())).toContain('/api/news');
});
