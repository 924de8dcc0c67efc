import { ApplicationRef, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { CacheBucket, ɵOUTBOX } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { openPanel } from '../../test/panel';
import { fakeClock, pause } from '../../test/time';

describe('HttpCacheDevtools', () => {
  it('lists entries, newest first, and counts their time down', async () => {
    const clock = fakeClock();
    const app = createApp();
    void app.manager.set('/todos', 'x'.repeat(2000), { ttl: 30_000, bucket: ['a', 'b'] });
    clock.advance(1000);
    void app.manager.set('/me', 1, { ttl: Infinity, bucket: new CacheBucket() });
    const panel = openPanel(app);
    expect(panel.rows()).toEqual([
      ['/me', '(anonymous)', 'memory', jasmine.stringMatching(/^\d+ B$/), 'no limit'],
      ['/todos', 'a, b', 'memory', '2.0 kB', '29 s'],
    ]);
    clock.advance(29_000);
    await panel.shows('stale');
  });

  it('follows flights, events and the hit rate', async () => {
    const app = createApp();
    const panel = openPanel(app);
    app.get('/todos');
    app.get('/todos');
    await panel.drawUntil(() => panel.lines('In flight').length);
    expect(panel.lines('In flight')).toEqual(['request /todos']);

    app.backend.last.reply([]);
    app.get('/todos');
    app.get('/todos');
    await panel.shows('50%');
    expect(panel.figures()).toEqual(
      jasmine.objectContaining({ Hits: '2', Misses: '1', Shared: '1' }),
    );
    expect(panel.lines('Events')).toEqual(
      ['hit', 'hit', 'set', 'shared', 'miss'].map((type) => `${type} /todos`),
    );
    expect([panel.keys(), panel.lines('In flight')]).toEqual([['/todos'], []]);
  });

  it('drops a flight that fails, and logs an error that no caller hears of', async () => {
    const app = createApp();
    void app.manager.set('/todos', 1);
    const panel = openPanel(app);
    app.get('/todos', { policy: 'cache-and-network' });
    await panel.drawUntil(() => panel.lines('In flight')[0] === 'refresh /todos');
    app.backend.last.fail(503);
    await panel.shows('No request is under way');
    expect(panel.lines('Events')[0]).toMatch(/^error \/todos · .*503/);
  });

  it('holds the log still while paused, and loses nothing', async () => {
    const app = createApp();
    const panel = openPanel(app);
    panel.press('Pause');
    void app.manager.set('/todos', 1);
    await panel.drawUntil(() => panel.keys().length);
    expect(panel.lines('Events')).toEqual([]);
    panel.press('Resume');
    expect(panel.lines('Events')).toEqual(['set /todos']);
  });

  it('shows the headers and body of an entry as it changes, which counts as no read', async () => {
    const clock = fakeClock();
    const app = createApp();
    app.get('/todos', { idle: 1000 });
    app.backend.last.reply({ title: 'milk' }, { headers: { ETag: '"1"' } });
    const panel = openPanel(app);
    clock.advance(999);
    panel.press('/todos');
    await panel.shows('"title": "milk"');
    expect(panel.element.textContent).toContain('Status 200\nETag: "1"');
    clock.advance(1);
    expect([app.manager.stats().hits, await app.manager.has('/todos')]).toEqual([0, false]);

    void app.manager.set('/todos', 'eggs');
    await panel.shows('eggs');
  });

  it('searches keys, buckets and storages', () => {
    const app = createApp();
    void app.manager.set('/Todos', 1, { bucket: 'lists' });
    void app.manager.set('/me', 1);
    const panel = openPanel(app);
    const found = ['todos', 'LISTS memory', '(', ' '].map((query) => {
      panel.search(query);
      return panel.keys().sort();
    });
    expect(found).toEqual([['/Todos'], ['/Todos'], [], ['/Todos', '/me']]);
  });

  it('deletes and clears', async () => {
    const app = createApp();
    for (const key of ['/a', '/b']) void app.manager.set(key, 1);
    const panel = openPanel(app);
    panel.press('Delete /a');
    expect([panel.keys(), await app.manager.keys()]).toEqual([['/b'], ['/b']]);
    panel.press('Clear cache');
    expect([panel.keys(), await app.manager.keys()]).toEqual([[], []]);
  });

  it('renders a bounded number of rows for 10,000 entries, and reaches any of them', async () => {
    const clock = fakeClock();
    const app = createApp({ config: { maxEntries: 10_000 } });
    const panel = openPanel(app);
    app.backend.count();
    for (let index = 0; index < 10_000; index++) {
      clock.advance(1);
      app.get(`/items/${index}`);
    }
    await panel.shows('1–50 of 10,000');
    expect([panel.keys().length, panel.lines('Events').length]).toEqual([50, 200]);
    expect(panel.all('*').length).toBeLessThan(1500);

    panel.press('Next page');
    expect(panel.keys()[0]).toBe('/items/9949');
    panel.search('/items/0');
    expect(panel.keys()).toEqual(['/items/0']);
  });

  it('shows keys, buckets, headers and bodies as text only', async () => {
    const markup = '<img src="data:," onerror="document.title = 1"><b>bold</b>';
    const app = createApp();
    const panel = openPanel(app);
    app.get('/page', { key: markup, bucket: markup });
    app.backend.last.reply(markup, { headers: { Link: markup } });
    await panel.drawUntil(() => panel.keys().length);
    panel.press(markup);
    await panel.shows(`Link: ${markup}`);
    expect(panel.rows()[0].slice(0, 2)).toEqual([markup, markup]);
    expect(panel.all('pre').at(-1)!.textContent).toBe(markup);
    expect(panel.all('img, b')).toEqual([]);
  });

  it("shows no credentials, and nothing of another user's", async () => {
    let user: string | null = null;
    const app = createApp({ config: { scope: () => user } });
    app.backend.count();
    const panel = openPanel(app);
    app.get('/private', {}, { Authorization: 'Bearer secret' });
    await panel.drawUntil(() => panel.keys().length);
    panel.press('/private');
    await panel.shows('Status 200');
    expect(panel.element.innerHTML).not.toContain('secret');

    user = 'B';
    await panel.shows('Nothing is cached');
    expect(panel.element.innerHTML).not.toContain('/private');
  });

  it('shows the outbox where there is one, and acts on it', async () => {
    expect(openPanel(createApp()).element.textContent).not.toContain('Outbox');
    const outbox = {
      state: signal('paused'),
      pending: signal([{ id: '1', method: 'POST', url: '/todos', attempts: 0 }]),
      failed: signal([{ id: '2', method: 'PUT', url: '/me', attempts: 3 }]),
      flush: jasmine.createSpy().and.resolveTo(),
      retry: jasmine.createSpy().and.resolveTo(),
      discard: jasmine.createSpy().and.rejectWith(new Error('The disk is gone')),
    };
    const panel = openPanel(createApp({ providers: [{ provide: ɵOUTBOX, useValue: outbox }] }));
    expect(panel.lines('Outbox')).toEqual(['failed PUT /me', 'queued POST /todos']);
    expect(panel.element.textContent).toContain('1 queued, 1 failed, paused');
    ['Send now', 'Retry PUT /me', 'Discard POST /todos'].forEach(panel.press);
    expect(outbox.flush).toHaveBeenCalledTimes(1);
    expect(outbox.retry).toHaveBeenCalledOnceWith('2');
    expect(outbox.discard).toHaveBeenCalledOnceWith('1');
    await panel.shows('The disk is gone');
  });

  it('lets the app be stable, and leaves no timer behind', async () => {
    const [started, stopped] = (['setInterval', 'clearInterval'] as const).map((name) =>
      spyOn(window, name).and.callThrough(),
    );
    const app = createApp();
    const panel = openPanel(app);
    await TestBed.inject(ApplicationRef).whenStable();
    void app.manager.set('/todos', 1);
    panel.close();
    void app.manager.delete('/todos');
    await pause();
    expect(started).toHaveBeenCalled();
    expect(stopped).toHaveBeenCalledTimes(started.calls.count());
  });
});
