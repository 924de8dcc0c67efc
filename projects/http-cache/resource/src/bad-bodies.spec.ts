import { withTabSync } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { createSite, INDEXED_DB, LOCAL } from '../../test/storages';
import { fakeClock, messagesDelivered, until } from '../../test/time';

const BAD = { error: 'busy' };
const schema = (body: unknown) => Array.isArray(body);
const asyncSchema = {
  '~standard': { validate: async (body: unknown) => (schema(body) ? {} : { issues: ['no list'] }) },
};
function parse(body: unknown) {
  if (!schema(body)) throw new Error('no list');
  return body;
}

describe('a view and a bad body', () => {
  const checks = { schema: { schema }, 'async schema': { schema: asyncSchema }, parse: { parse } };
  for (const [name, options] of Object.entries(checks)) {
    it(`keeps the good value, sets the error, and then rests: ${name}`, async () => {
      const app = createApp();
      const views = [1, 2].map(() => mount(app, '/todos', options));
      app.backend.last.reply(['good']);
      await settle();
      app.backend.respond = (call) => call.reply(BAD);
      await app.manager.delete('/todos');
      await settle();
      await settle();
      for (const view of views) {
        expect(view.snapshot()).toEqual({ status: 'resolved', value: ['good'] });
        expect(view.error()?.message).toMatch(/NHC104|no list/);
      }
      expect(app.backend.calls.length).toBeLessThanOrEqual(3);
      expect(app.manager.peek('/todos')).toBeUndefined();

      app.backend.respond = (call) => call.reply(['fixed']);
      views[0].reload();
      await settle();
      expect(views.map((view) => [view.value(), view.error()])).toEqual([
        [['fixed'], undefined],
        [['fixed'], undefined],
      ]);
    });

    it(`does so for a refresh behind a stale entry: ${name}`, async () => {
      const app = createApp();
      const clock = fakeClock();
      const policy = 'stale-while-revalidate';
      void app.manager.set('/todos', ['good'], { policy, ttl: 1 });
      clock.advance(1);
      const todos = mount(app, '/todos', { ...options, policy });
      await settle();
      app.backend.last.reply(BAD);
      await settle();
      expect([todos.value(), !!todos.error(), app.backend.calls.length]).toEqual([
        ['good'],
        true,
        1,
      ]);
    });
  }

  it('checks the schema of a flight that it only joined', async () => {
    const app = createApp();
    void app.manager.set('/todos', ['good']);
    const todos = mount(app, '/todos', { schema });
    void app.manager.delete('/todos');
    app.get('/todos');
    await settle();
    app.backend.last.reply(BAD);
    await settle();
    expect([todos.value(), !!todos.error()]).toEqual([['good'], true]);
  });

  for (const kind of [LOCAL, INDEXED_DB]) {
    it(`drops a stored body that fails parse, and asks the network once: ${kind.name}`, async () => {
      const site = createSite(kind);
      site.backend.respond = (call) => call.reply(BAD);
      await site.fill(['/todos']);

      const page = site.open();
      const stillBad = mount(page, '/todos', { parse });
      await until(stillBad.error);
      await page.storageSettled();
      await site.holds(0);
      expect(site.backend.calls.length).toBe(2);
      page.destroy();

      await site.fill(['/todos']);
      site.backend.respond = (call) => call.reply(['fixed']);
      const fixed = mount(site.open(), '/todos', { parse });
      await until(fixed.hasValue);
      expect([fixed.value(), fixed.error(), site.backend.calls.length]).toEqual([
        ['fixed'],
        undefined,
        4,
      ]);
    });
  }

  it('makes no other view refresh, in this tab or another', async () => {
    const site = createSite(LOCAL, { storage: 'memory' });
    const tabs = [1, 2].map(() => site.open({ features: [withTabSync()] }));
    site.backend.respond = (call) => call.reply(['good']);
    const views = [...tabs.map((tab) => mount(tab, '/todos', { parse })), mount(tabs[0], '/todos')];
    await until(() => views.every((view) => view.hasValue()));
    const before = site.backend.calls.length;
    site.backend.respond = (call) => call.reply(BAD);
    views[0].reload();
    for (let round = 0; round < 4; round++) await messagesDelivered().then(settle);
    expect([views[0].value(), views[1].value()]).toEqual([['good'], ['good']]);
    expect(site.backend.calls.length).toBe(before + 1);
  });
});
