import { card, choose, expect, latestAnswer, run, test } from './support/playground';

test.beforeEach(({ page }) => page.goto('/'));

test('a repeat stays in the browser until its key is deleted', async ({ page, server }) => {
  const example = card(page, 'Ask twice, fetch once');

  expect(await run(example, 'Load planets')).toBe('network');
  expect(await run(example, 'Load planets')).toBe('cache');
  await expect(latestAnswer(example)).toContainText(/\d ms.*Mercury.*Neptune/);
  expect(await server.count('GET /api/planets')).toBe(1);

  await run(example, 'Delete by key');
  expect(await run(example, 'Load planets')).toBe('network');
  await expect(page.getByTestId('app-count')).toHaveText('3');
  await expect(page.getByTestId('server-count')).toHaveText('2');
});

test('ten parallel requests reach the server once, and once more after their bucket is deleted', async ({
  page,
  server,
}) => {
  const example = card(page, 'Ten at once, one request');

  await run(example, 'Load ten times');
  await expect(example.locator('app-badge')).toHaveText(['shared ×9', 'network']);
  expect(await run(example, 'Load ten times')).toBe('cache');
  expect(await server.count('GET /api/planets/mars')).toBe(1);

  await run(example, 'Delete bucket');
  await run(example, 'Load ten times');
  expect(await server.count('GET /api/planets/mars')).toBe(2);
  await expect(page.getByTestId('app-count')).toHaveText('30');
});

test('an answer that was on its way during a delete is not kept', async ({ page, server }) => {
  const example = card(page, 'Ask twice, fetch once');
  await server.script({ hold: true });
  await example.getByRole('button', { name: 'Load planets' }).click();
  await expect.poll(async () => (await server.state()).held).toBe(1);

  await example.getByRole('button', { name: 'Delete by key' }).click();
  await server.release();
  await expect(latestAnswer(example)).toContainText('Mercury');

  expect(await run(example, 'Load planets')).toBe('network');
});

test('an error is not kept', async ({ page, server }) => {
  const example = card(page, 'Ask twice, fetch once');
  await server.script({ status: 503 });

  expect(await run(example, 'Load planets')).toBe('error');
  expect(await run(example, 'Load planets')).toBe('network');
  expect(await server.statuses('GET /api/planets')).toEqual([503, 200]);
});

test('each page and each search has an entry of its own', async ({ page, server }) => {
  const example = card(page, 'Never another request’s answer');
  const contents = {
    'Page 1': ['Mercury', 'Venus', 'Earth', 'Mars'],
    'Page 2': ['Jupiter', 'Saturn', 'Uranus', 'Neptune'],
    'Search “ice”': ['Uranus', 'Neptune'],
    'Search “gas”': ['Jupiter', 'Saturn'],
  };

  for (const source of ['network', 'cache']) {
    for (const [button, names] of Object.entries(contents)) {
      expect(await run(example, button)).toBe(source);
      await expect(latestAnswer(example).locator('span')).toHaveText(names);
    }
  }
  expect((await server.state()).requestCount).toBe(4);
});

test('users never get each other’s answers, and signing out clears them', async ({ page }) => {
  const example = card(page, 'Never another user’s answer');
  const steps = [
    { user: 'User A', source: 'network', text: 'User A' },
    { user: 'User B', source: 'network', text: 'User B' },
    { user: 'User A', source: 'cache', text: 'User A' },
    { user: 'Guest', source: 'error', text: '401' },
    { user: 'User A', source: 'network', text: 'User A' },
  ];

  for (const { user, source, text } of steps) {
    await choose(page, user);
    expect(await run(example, 'Who am I?')).toBe(source);
    await expect(latestAnswer(example)).toContainText(text);
  }
});

test('a cached image still decodes', async ({ page, server }) => {
  const example = card(page, 'Not only JSON');

  await run(example, 'Load image');
  expect(await run(example, 'Load image')).toBe('cache');
  await expect(latestAnswer(example).getByRole('img')).toHaveJSProperty('naturalWidth', 64);
  expect(await server.count('GET /api/planets/saturn/image')).toBe(1);
});

test('a write that is refused leaves the list, and one that succeeds deletes it', async ({
  page,
  server,
}) => {
  const example = card(page, 'A write deletes what it changes');
  await run(example, 'Load todos');

  await server.script({ status: 422 });
  expect(await run(example, 'Add a todo')).toBe('error');
  expect(await run(example, 'Load todos')).toBe('cache');

  await run(example, 'Add a todo');
  expect(await run(example, 'Load todos')).toBe('network');
  await expect(latestAnswer(example)).toContainText('Wave at Earth');
});

test('the latency switch and the reset button reach the server', async ({ page, server }) => {
  await choose(page, '400 ms');
  await expect.poll(async () => (await server.state()).settings.latency).toBe(400);
  await run(card(page, 'Ask twice, fetch once'), 'Load planets');
  await expect(page.getByTestId('server-count')).toHaveText('1');

  await page.getByRole('button', { name: 'Reset counts' }).click();
  await expect(page.getByTestId('server-count')).toHaveText('0');
  await expect(page.getByTestId('app-count')).toHaveText('0');
});
