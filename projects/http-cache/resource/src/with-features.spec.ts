import { withHttpSemantics } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { withOptimisticUpdate } from './public-api';

describe('a cachedResource under HTTP semantics', () => {
  for (const directive of ['max-age=60', 'max-age=0, must-revalidate', 'no-cache', 'no-store']) {
    it(`follows reloads, updates and invalidations, and then rests: ${directive}`, async () => {
      const app = createApp({ features: [withHttpSemantics()] });
      const reply = async (body: string) => {
        await settle();
        expect(app.backend.open.length).toBe(1);
        app.backend.last.reply(body, {
          headers: { 'Cache-Control': directive, ETag: `"${body}"` },
        });
        await settle();
      };
      const todos = mount(app, '/todos');
      await reply('a');
      expect([todos.value(), todos.isStale()]).toEqual(['a', directive !== 'max-age=60']);
      todos.reload();
      await reply('b');

      app.http
        .put('/new', 1, { context: withOptimisticUpdate('/todos', (b) => `${b}!`) })
        .subscribe();
      expect(todos.value()).toBe('b!');
      await reply('done');
      await reply('c');
      expect([todos.value(), todos.error(), app.backend.open]).toEqual(['c', undefined, []]);
    });
  }

  it('does not take a reply that varies from its request', async () => {
    const app = createApp({ features: [withHttpSemantics()] });
    const headers = { 'Cache-Control': 'max-age=60', Vary: 'Theme' };
    app.get('/logo', {}, { Theme: 'light' });
    app.backend.last.reply('light', { headers });
    app.get('/logo', {}, { Theme: 'dark' });
    const logo = mount(app, () => ({ url: '/logo', headers: { Theme: 'light' } }));
    app.backend.last.reply('dark', { headers });
    await settle();
    expect([logo.value(), logo.isRefreshing()]).toEqual(['light', false]);
  });

  it('is fresh again after a 304', async () => {
    const app = createApp({ features: [withHttpSemantics()] });
    const todos = mount(app, '/todos', { refreshOnReconnect: true });
    app.backend.last.reply(['a'], { headers: { 'Cache-Control': 'max-age=0', ETag: '"a"' } });
    window.dispatchEvent(new Event('online'));
    app.backend.last.reply(null, { status: 304, headers: { 'Cache-Control': 'max-age=60' } });
    await settle();
    expect([todos.value(), todos.isStale(), todos.isRefreshing()]).toEqual([['a'], false, false]);
  });
});
