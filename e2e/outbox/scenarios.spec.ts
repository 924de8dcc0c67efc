import { expect, test } from '../support/test';
import { appliedTitles, Tab } from './harness/tab';

const QUEUED = { status: 202, source: 'queued' };

for (const options of [{}, { zoned: true, xhr: true, encrypted: true }]) {
  test(`go offline, write, reload, reconnect ${JSON.stringify(options)}`, async ({
    context,
    server,
  }) => {
    const tab = await Tab.open(context, { ...options, retryDelay: 3_600_000 });
    await context.setOffline(true);
    for (const title of ['a', 'b', 'c']) expect(await tab.add(title)).toMatchObject(QUEUED);
    await tab.reload();
    await expect.poll(() => tab.titles('pending')).toEqual(['a', 'b', 'c']);

    await context.setOffline(false);
    await expect.poll(() => tab.titles('pending')).toEqual([]);
    expect(await appliedTitles(server)).toEqual(['a', 'b', 'c']);
  });
}

for (const noLocks of [false, true]) {
  test.describe(noLocks ? 'without Web Locks' : 'with Web Locks', () => {
    test('two tabs drain at once, and send each write once', async ({ context, server }) => {
      const options = { noLocks, retryDelay: 3_600_000 };
      const tabs = [await Tab.open(context, options), await Tab.open(context, options)];
      const titles = [...'abcdefghij'];
      await context.setOffline(true);
      for (const [index, title] of titles.entries()) await tabs[index % 2].add(title);

      await server.configure({ latency: 20 });
      await context.setOffline(false);
      await Promise.all(tabs.map((tab) => tab.flush()));
      for (const tab of tabs) await expect.poll(() => tab.titles('pending')).toEqual([]);
      expect(await appliedTitles(server)).toEqual(titles);
      expect(await server.count('POST /api/todos')).toBe(titles.length);
    });

    test('another tab finishes the write of one closed mid-send', async ({ context, server }) => {
      const closing = await Tab.open(context, { noLocks });
      const staying = await Tab.open(context, { noLocks });
      await server.script({ method: 'POST', hold: true });
      await closing.page.evaluate(() => void app.write('POST', '/todos', { title: 'a' }));
      await expect.poll(async () => (await server.state()).held).toBe(1);
      await expect.poll(() => staying.titles('pending')).toEqual(['a']);
      await closing.page.close();

      await expect.poll(() => staying.titles('pending')).toEqual([]);
      expect(await server.count('POST /api/todos')).toBe(2);
      expect(await appliedTitles(server)).toEqual(['a']);
    });
  });
}

test('503, then 201 once Retry-After has passed', async ({ context, server }) => {
  const tab = await Tab.open(context, { retryDelay: 1 });
  await server.script({ method: 'POST', status: 503, headers: { 'Retry-After': '2' } });
  await tab.page.evaluate(() => app.read('/todos'));
  const start = Date.now();
  await tab.add('a');

  await expect.poll(() => tab.titles('pending')).toEqual([]);
  expect(Date.now() - start).toBeGreaterThanOrEqual(2000);
  expect(await server.statuses('POST /api/todos')).toEqual([503, 201]);
  expect(await tab.page.evaluate(() => app.read('/todos'))).toHaveLength(3);
});

test('a write whose reply is lost is applied once', async ({ context, server }) => {
  const tab = await Tab.open(context, { retryDelay: 50 });
  await server.script({ drop: true });
  await tab.add('a');
  await expect.poll(() => server.statuses('POST /api/todos')).toEqual(['dropped', 201]);
  expect(await appliedTitles(server)).toEqual(['a']);
});

test('a 422 goes to a waiting caller, and otherwise to failed', async ({ context, server }) => {
  const tab = await Tab.open(context);
  expect(await tab.add('')).toEqual({ status: 422 });
  await context.setOffline(true);
  for (const title of [' ', 'a']) await tab.add(title);
  await context.setOffline(false);
  await expect.poll(() => appliedTitles(server)).toEqual(['a']);

  await tab.reload();
  await expect.poll(() => tab.titles('failed')).toEqual([' ']);
  await tab.page.evaluate(() => app.outbox.discard(app.outbox.failed()[0].id));
  expect(await tab.titles('failed')).toEqual([]);
});

test('a 401 pauses the queue until there is a new token', async ({ context, server }) => {
  const tab = await Tab.open(context, { retryDelay: 1 });
  await server.expireTokens();
  for (const title of ['a', 'b']) expect(await tab.add(title)).toMatchObject(QUEUED);
  expect(await tab.titles('pending')).toEqual(['a', 'b']);

  const issued = await context.request.post('/api/tokens', { data: { user: 'user-a' } });
  await tab.signIn((await issued.json()).token);
  await tab.flush();
  expect(await appliedTitles(server)).toEqual(['a', 'b']);
});

test("one user's writes wait while another is signed in", async ({ context, server }) => {
  const applied = async () => (await server.state()).writes.map(({ user, body }) => [user, body]);
  const tab = await Tab.open(context);
  await context.setOffline(true);
  await tab.add('a');
  await tab.signIn('user-b');
  await context.setOffline(false);
  await tab.reload();
  await tab.add('b');
  await tab.flush();
  expect(await tab.titles('pending')).toEqual([]);
  expect(await applied()).toEqual([['user-b', '{"title":"b"}']]);

  await tab.signIn('user-a');
  await expect.poll(async () => (await applied())[1]).toEqual(['user-a', '{"title":"a"}']);
});

test('an edit of a temporary id follows its create, across a reload', async ({
  context,
  server,
}) => {
  const tab = await Tab.open(context, { retryDelay: 3_600_000 });
  await context.setOffline(true);
  await tab.write('POST', '/todos', { title: 'a', tempId: 'temp-1' });
  await tab.write('PATCH', '/todos/temp-1', { done: true });
  await server.script({ method: 'PATCH', status: 503 });
  await context.setOffline(false);
  await expect.poll(() => server.statuses('PATCH /api/todos/3')).toEqual([503]);

  await tab.reload();
  await tab.flush();
  const todo = await tab.page.evaluate(() => app.read('/todos/3'));
  expect(todo).toEqual({ id: 3, title: 'a', done: true });
});

test('a full disk refuses a write, and lets the queue drain', async ({
  context,
  server,
  baseURL,
}) => {
  const devtools = await context.newCDPSession(await context.newPage());
  const setQuota = (quotaSize: number) =>
    devtools.send('Storage.overrideQuotaForOrigin', { origin: baseURL!, quotaSize });
  await setQuota(1_000_000);
  const tab = await Tab.open(context, { retryDelay: 3_600_000 });
  await context.setOffline(true);
  for (const title of ['a', 'b', 'c']) await tab.add(title);
  await setQuota(1);
  // Chromium looks at the quota again only for a write that exceeds the room that it knew of.
  await tab.page.evaluate(() => app.write('POST', '/uploads', new ArrayBuffer(2_000_000)));
  expect(await tab.add('d')).toEqual({ code: 462 });

  await tab.page.evaluate(() => app.outbox.discard(app.outbox.pending()[1].id));
  await context.setOffline(false);
  await tab.flush();
  expect(await appliedTitles(server)).toEqual(['a', 'c']);
});

test('a file and a form reach the server after a reload', async ({ context, server }) => {
  const content = 'Grüße\r\n'.repeat(10_000);
  const tab = await Tab.open(context);
  await context.setOffline(true);
  await tab.page.evaluate(async (content) => {
    const file = new File([content], 'notes.txt', { type: 'text/plain' });
    const form = new FormData();
    form.append('file', file);
    for (const body of [file, form]) await app.write('POST', '/uploads', body);
  }, content);
  await tab.reload();
  await context.setOffline(false);

  await expect.poll(async () => (await server.state()).writes.length).toBe(2);
  const [file, form] = (await server.state()).writes.map(({ body }) => body);
  expect(file === content).toBe(true);
  expect(form.includes(`filename="notes.txt"\r\nContent-Type: text/plain\r\n\r\n${content}`)).toBe(
    true,
  );
});

test('with zone.js, callers are answered in the zone and a backoff leaves the app stable', async ({
  context,
  server,
}) => {
  const tab = await Tab.open(context, { zoned: true, noLocks: true, retryDelay: 3_600_000 });
  expect(await tab.add('a')).toMatchObject({ status: 201, isInZone: true });
  await server.configure({ failing: true });
  expect(await tab.add('b')).toMatchObject({ ...QUEUED, isInZone: true });
  await tab.page.evaluate(() => app.whenStable());
  expect(await tab.titles('pending')).toEqual(['b']);
});
