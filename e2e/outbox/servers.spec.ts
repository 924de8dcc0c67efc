import { expect, test } from '../support/test';
import { reload, siteTest, urlsIn } from './harness/site';
import { appliedTitles, Tab } from './harness/tab';

const NEVER = 3_600_000;

for (const xhr of [false, true]) {
  test.describe(xhr ? 'over XHR' : 'over fetch', () => {
    test('a redirect to a login page pauses the queue', async ({ context, server }) => {
      const tab = await Tab.open(context, { xhr, retryDelay: 1 });
      await server.setSessionExpired(true);
      for (const title of 'abc') expect(await tab.add(title)).toMatchObject({ status: 202 });
      expect(await tab.state()).toBe('paused');
      expect(await server.statuses('POST /api/todos')).toEqual([302]);

      await server.setSessionExpired(false);
      await tab.flush();
      expect(await appliedTitles(server)).toEqual([...'abc']);
    });

    test('a form whose reply is lost is repeated with the same bytes', async ({
      context,
      server,
    }) => {
      const tab = await Tab.open(context, { xhr, retryDelay: NEVER });
      await server.script({ drop: true });
      await tab.page.evaluate(() => {
        const form = new FormData();
        form.append('file', new File(['hi'], 'a.txt'));
        return app.write('POST', '/uploads', form);
      });
      await tab.reload();
      // The server answers 422 to a key that comes with other bytes.
      await expect.poll(() => server.statuses('POST /api/uploads')).toEqual(['dropped', 201]);
    });
  });
}

test('a DELETE whose reply is lost is delivered by the 404 to its repeat', async ({
  context,
  server,
}) => {
  const tab = await Tab.open(context, { retryDelay: NEVER });
  await server.script({ drop: true }, { status: 404 });
  await tab.write('DELETE', '/todos/1', null);
  await tab.flush();
  expect(await server.statuses('DELETE /api/todos/1')).toEqual(['dropped', 404]);
  expect(await tab.page.evaluate(() => [app.outbox.state(), app.outbox.failed()])).toEqual([
    'idle',
    [],
  ]);
});

test('a reload during a slow write waits out the 409 to its repeat', async ({
  context,
  server,
}) => {
  const tab = await Tab.open(context, { retryDelay: NEVER });
  await server.script({ slow: true });
  await tab.page.evaluate(() =>
    [...'ab'].forEach((title) => app.write('POST', '/todos', { title })),
  );
  await expect
    .poll(async () => [(await server.state()).held, await tab.titles('pending')])
    .toEqual([1, [...'ab']]);
  await tab.reload();
  await expect.poll(() => tab.state()).toBe('waiting');

  await server.release();
  await tab.flush();
  expect(await server.statuses('POST /api/todos')).toEqual([201, 409, 201, 201]);
  expect(await appliedTitles(server)).toEqual([...'ab']);
});

test("a 303 under redirect: 'manual' and a large keepalive write are delivered once", async ({
  context,
  server,
}) => {
  const tab = await Tab.open(context, { retryDelay: NEVER });
  await server.script({ status: 303, headers: { Location: '/api/todos' } });
  await tab.write('POST', '/todos', { title: 'a' }, { redirect: 'manual' });
  await tab.write('POST', '/uploads', 'x'.repeat(70_000), { keepalive: true });
  expect((await server.state()).requests.map(({ status }) => status)).toEqual([303, 201]);
  expect(await tab.state()).toBe('idle');
});

siteTest('writes that are made in pagehide arrive, in order', async ({ site }) => {
  const tab = await site.open({});
  await tab.evaluate(async () => {
    await app.outbox.flush();
    addEventListener('pagehide', () => {
      for (const title of 'ab') void app.write('POST', '/todos', { title }, { keepalive: true });
    });
  });
  await tab.send('Page.navigate', { url: 'about:blank' });
  await expect.poll(() => appliedTitles(site.server)).toContain('a');
  await site.open({});
  await expect.poll(() => appliedTitles(site.server)).toEqual([...'ab']);
});

siteTest(
  "a write that always ends in status 0 fails, but not by hits in the browser's cache",
  async ({ site }) => {
    const tab = await site.open({ retryDelay: NEVER, maxAttempts: 1 });
    const readAndFlush = (url: string) =>
      tab.evaluate((url) => app.get(url).then(() => app.outbox.flush()), url);
    await site.server.script({ headers: { 'Cache-Control': 'max-age=600' } });
    await readAndFlush('/planets/mars');
    site.isOffline = true;
    await tab.evaluate(() => app.write('POST', '/todos', { title: 'a' }, { redirect: 'error' }));
    await readAndFlush('/planets/mars');
    expect(await urlsIn(tab, 'pending')).toEqual(['/api/todos']);

    site.isOffline = false;
    await site.server.script({ method: 'POST', status: 303, headers: { Location: '/api/todos' } });
    await readAndFlush('/planets');
    expect(await urlsIn(tab, 'failed')).toEqual(['/api/todos']);
  },
);

siteTest('a large write whose record has lost its file holds up no other', async ({ site }) => {
  const tab = await site.open({ retryDelay: NEVER });
  site.isOffline = true;
  await tab.evaluate(async () => {
    await app.write(
      'POST',
      '/uploads',
      Array.from({ length: 9000 }, () => crypto.randomUUID()),
    );
    await app.write('POST', '/todos', { title: 'a' });
  });
  expect(site.device.loseFiles()).toBeGreaterThan(0);
  site.isOffline = false;
  await reload(tab);
  await expect.poll(() => appliedTitles(site.server)).toEqual(['a']);
  expect(await tab.evaluate(() => app.faults)).toEqual([465]);
});
