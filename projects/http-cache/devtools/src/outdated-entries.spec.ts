import { withIndexedDb, withRevalidation } from 'ngx-http-cache';
import { withCacheAudit } from 'ngx-http-cache/devtools';
import { createApp } from '../../test/app';
import { openPanel } from '../../test/panel';

type Panel = ReturnType<typeof openPanel>;

function causes(panel: Panel) {
  const rows = panel.all('tbody tr');
  return Object.fromEntries(
    panel.keys().map((key, index) => [key, rows[index].querySelector('.cause')?.textContent]),
  );
}

describe('outdated entries in HttpCacheDevtools', () => {
  const rules = [{ match: '/posts/:id/like', affects: ['/posts/:id'] }];

  it('names the write that last outdated each, until it is renewed', async () => {
    const app = createApp({ features: [withRevalidation({ rules })] });
    app.backend.count();
    ['/posts/1', '/posts/2', '/tags'].forEach((url) => app.get(url));
    const panel = openPanel(app);
    app.http.post('/posts/1/like', null).subscribe();
    void app.manager.revalidate('/tags');
    await panel.shows('revalidate()');
    expect(causes(panel)).toEqual({
      '/posts/1': 'outdated by POST /posts/1/like',
      '/posts/2': undefined,
      '/tags': 'outdated by revalidate()',
    });
    expect(panel.lines('Events')).toEqual(['outdate /tags', 'outdate /posts/1']);
    expect(panel.rows().filter((cells) => cells[4] === 'outdated')).toHaveSize(2);
    panel.search('outdated');
    expect(panel.keys().sort()).toEqual(['/posts/1', '/tags']);
    panel.search('');

    app.http.put('/me', null).subscribe();
    app.get('/tags');
    await panel.shows('PUT /me');
    expect(causes(panel)).toEqual({
      '/posts/1': 'outdated by PUT /me',
      '/posts/2': 'outdated by PUT /me',
      '/tags': undefined,
    });
  });

  it('shows those that only a storage holds, also after a reload', async () => {
    const start = () =>
      createApp({
        config: { namespace },
        features: [withIndexedDb(), withRevalidation({ rules })],
      });
    const namespace = crypto.randomUUID();
    const before = start();
    await Promise.all(['/posts/1', '/posts/2', '/tags'].map((key) => before.manager.set(key, 1)));
    await before.manager.revalidate('/tags');
    before.destroy();

    const app = start();
    app.backend.count();
    const panel = openPanel(app);
    await panel.drawUntil(() => panel.keys().length === 3);
    app.http.post('/posts/1/like', null).subscribe();
    await panel.shows('POST');
    expect(causes(panel)).toEqual({
      '/posts/1': 'outdated by POST /posts/1/like',
      '/posts/2': undefined,
      '/tags': 'outdated earlier',
    });
  });

  it('shows a public entry to a user who is signed in', async () => {
    const app = createApp({ config: { scope: () => 'A' } });
    app.backend.count();
    app.get('/texts', { public: true });
    const panel = openPanel(app);
    void app.manager.revalidate('/texts');
    await panel.shows('outdated by revalidate()');
    expect(panel.keys()).toEqual(['/texts']);
  });

  it("does not show the URL of another user's write", async () => {
    let user = 'A';
    const app = createApp({ config: { scope: () => user }, features: [withRevalidation()] });
    app.backend.count();
    app.get('/tags');
    const panel = openPanel(app);
    user = 'B';
    app.http.put('/private', null).subscribe();
    user = 'A';
    await panel.shows("outdated by another user's write");
    expect(panel.element.innerHTML).not.toContain('/private');
  });
});

describe('mismatches in HttpCacheDevtools', () => {
  const features = () => [withCacheAudit({ onMismatch: () => undefined })];

  it('has no such pane without the audit', () => {
    expect(openPanel(createApp()).element.textContent).not.toContain('Mismatches');
  });

  it('lists the latest of each entry as text, with its advice, for its own user', async () => {
    let user = 'A';
    let title = 'Old';
    const app = createApp({ config: { scope: () => user }, features: features() });
    app.backend.respond = (call) => call.reply({ title });
    app.get('/posts');
    app.http.put('/posts/1', null).subscribe();
    const panel = openPanel(app);
    expect(panel.element.textContent).toContain('no wrong hit');

    for (title of ['New', '<b>Newer</b>']) {
      app.get('/posts');
      await panel.shows(`"${title}"`);
    }
    expect(panel.all('[aria-label="Mismatches"] p').map(({ innerText }) => innerText)).toEqual([
      '/posts',
      'title is "Old" in the cache and "<b>Newer</b>" on the server.',
      jasmine.stringContaining("{ match: '/posts/:id', affects: ['/posts'] }"),
    ]);

    user = 'B';
    await panel.shows('no wrong hit');
  });
});
