import { expect, test } from './support/test';

const todo = { data: { title: 'Land' }, headers: { 'Idempotency-Key': '"one"' } };

test.describe('the API server', () => {
  test('applies a repeated write once and repeats its reply', async ({ context, server }) => {
    const first = await context.request.post('/api/todos', todo);
    const repeat = await context.request.post('/api/todos', todo);
    const other = await context.request.post('/api/todos', { ...todo, data: { title: 'Dock' } });

    expect(await repeat.json()).toEqual(await first.json());
    expect([first.status(), repeat.status(), other.status()]).toEqual([201, 201, 422]);
    expect((await server.state()).writes).toHaveLength(1);
  });

  test('loses a reply without the browser sending the write again', async ({ page, server }) => {
    await page.goto('/api/planets');
    await server.script({ method: 'POST', status: 503 }, { method: 'POST', drop: true });
    const post = () =>
      page.evaluate(() =>
        fetch('/api/todos', { method: 'POST', body: '{"title":"Land"}' })
          .then((response) => response.text().then(() => response.status))
          .catch(() => 0),
      );

    expect([await post(), await post()]).toEqual([503, 0]);
    expect(await server.statuses('POST /api/todos')).toEqual([503, 'dropped']);
    expect((await server.state()).writes).toHaveLength(1);
  });

  test('holds a reply until it is released', async ({ context, server }) => {
    await server.script({ hold: true });
    const reply = context.request.post('/api/todos', todo);
    await expect.poll(async () => (await server.state()).held).toBe(1);
    expect(await server.statuses('POST /api/todos')).toEqual(['pending']);

    await server.release();
    expect((await reply).status()).toBe(201);
  });

  test('refuses an expired token and accepts a new one', async ({ context, server }) => {
    const me = (token: string) =>
      context.request.get('/api/me', { headers: { Authorization: `Bearer ${token}` } });
    await me('user-a');
    await server.expireTokens();
    await me('user-a');
    const issued = await context.request.post('/api/tokens', { data: { user: 'user-a' } });
    await me((await issued.json()).token);

    expect(await server.statuses('GET /api/me')).toEqual([200, 401, 200]);
  });
});
