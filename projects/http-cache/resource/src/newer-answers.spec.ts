import { signal } from '@angular/core';
import { withHttpSemantics } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { createSite, CUSTOM } from '../../test/storages';
import { until } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

describe('a cachedResource that is given a newer answer', () => {
  it('keeps it through a reload that follows at once and fails', async () => {
    const app = createApp();
    void app.manager.set('/todos', 'old');
    const todos = mount(app, '/todos');
    void app.manager.set('/todos', 'new');
    todos.reload();
    app.backend.last.fail(500);
    await settle();
    expect(todos.value()).toBe('new');
  });

  it('takes it even if it equals the last, in place of an update and an error', async () => {
    const app = createApp();
    void app.manager.set('/likes', 1);
    const likes = mount(app, '/likes');
    const context = withOptimisticUpdate<number>('/likes', (count) => count + 1);
    app.http.post('/like', {}, { context }).subscribe();
    app.backend.last.reply('counted already');
    await settle();
    app.backend.last.fail(500);
    expect(likes.value()).toBe(2);

    app.get('/likes');
    app.backend.last.reply(1);
    await settle();
    expect([likes.value(), likes.error()]).toEqual([1, undefined]);
  });

  it("shows the next user's, whatever `equal` says", async () => {
    const user = signal('A');
    const app = createApp({ config: { scope: user } });
    app.backend.respond = (call) => call.reply({ revision: 1, owner: user() });
    const profile = mount<{ revision: number; owner: string }>(app, '/me', {
      equal: (a, b) => a?.revision === b?.revision,
    });
    expect(profile.value()?.owner).toBe('A');
    user.set('B');
    expect(profile.value()?.owner).toBe('B');
  });

  it('leaves one that varies from its request, and was asked for while it read a storage', async () => {
    const site = createSite(CUSTOM);
    const features = [withHttpSemantics()];
    const headers = { 'Cache-Control': 'max-age=60', Vary: 'Theme' };
    site.backend.respond = (call) => call.reply('light', { headers });
    await site.open({ features }).body('/logo', {}, { Theme: 'light' });
    await site.holds(1);

    site.backend.respond = undefined;
    const page = site.open({ features });
    page.get('/logo', {}, { Theme: 'dark' });
    const logo = mount(page, () => ({ url: '/logo', headers: { Theme: 'light' } }));
    await until(logo.hasValue);
    site.backend.last.reply('dark', { headers });
    await settle();
    expect(logo.value()).toBe('light');
  });
});
