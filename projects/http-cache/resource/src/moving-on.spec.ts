import { withInvalidation } from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { Origin } from '../../test/outbox';
import { fakeClock, passTime, until } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

/** A server that answers after a delay with the revision that it had when it was asked. */
function slowServer(app: App, delay: number) {
  const server = { revision: 0 };
  app.backend.respond = (call) => {
    const { revision } = server;
    setTimeout(() => call.reply(revision), delay);
  };
  return server;
}

async function wait(time: number) {
  for (let waited = 0; waited < time; waited += 50) {
    await Promise.resolve();
    await Promise.resolve();
    passTime(50);
  }
  await settle();
}

describe('a view moves on', () => {
  beforeEach(() => void fakeClock());

  for (const action of ['delete', 'revalidate'] as const) {
    for (const delay of [500, 5000]) {
      it(`when replies take ${delay} ms and ${action} comes every 300, and ends on the last`, async () => {
        const app = createApp();
        const server = slowServer(app, delay);
        const todos = mount(app, '/todos');
        const seen = new Set();
        for (let time = 0; time < delay * 6; time += 300) {
          await wait(300);
          server.revision++;
          void app.manager[action]('/todos');
          if (todos.hasValue()) seen.add(todos.value());
        }
        expect(seen.size).toBeGreaterThanOrEqual(3);
        expect(todos.isStale()).toBeTrue();
        await wait(delay * 2 + 100);
        expect([todos.value(), todos.isStale(), todos.isRefreshing()]).toEqual([
          server.revision,
          false,
          false,
        ]);
      });
    }
  }

  it('with few requests for a burst whose replies are quick', async () => {
    const app = createApp();
    const server = slowServer(app, 10);
    const todos = mount(app, '/todos');
    for (let count = 0; count < 40; count++) {
      await wait(50);
      server.revision++;
      void app.manager.delete('/todos');
    }
    expect(todos.value()).toBeGreaterThan(20);
    await wait(400);
    expect(todos.value()).toBe(40);
    expect(app.backend.calls.length).toBeLessThanOrEqual(7);
  });

  it('with at most three requests while 30 queued writes drain', async () => {
    const origin = new Origin();
    const tab = origin.open();
    void tab.manager.set('/todos', []);
    const todos = mount<number[]>(tab, '/todos');
    origin.goOffline();
    for (let todo = 0; todo < 30; todo++) {
      await tab.write(todo, { context: withInvalidation('/todos') });
    }
    const reads = () => origin.backend.calls.filter(({ request }) => request.method === 'GET');
    origin.backend.respond = (call) =>
      call.request.method === 'GET' && call.reply(origin.appliedBodies);
    void tab.outbox.flush();
    while (origin.applied.length < 30) {
      const call = await origin.nextCall();
      passTime(200);
      origin.accept(call);
    }
    await until(() => todos.value()!.length === 30);
    expect(reads().length).toBeLessThanOrEqual(3);
  });

  it('past a request that hangs, after an invalidation', async () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    for (let count = 0; count < 2; count++) {
      void app.manager.delete('/todos');
      await settle();
    }
    expect(app.backend.calls.length).toBe(2);
    passTime(2000);
    app.backend.calls[2].reply('new');
    expect(todos.value()).toBe('new');
  });

  for (const event of ['focus', 'online']) {
    it(`on ${event}, past a flight that is older than two seconds`, () => {
      const app = createApp();
      const options = { refreshOnFocus: true, refreshOnReconnect: true };
      const views = [1, 2].map(() => mount(app, '/todos', options));
      passTime(1999);
      window.dispatchEvent(new Event(event));
      expect(app.backend.calls.length).toBe(1);
      passTime(1);
      window.dispatchEvent(new Event(event));
      app.backend.calls[1].reply('new');
      expect([views.map((view) => view.value()), app.backend.calls.length]).toEqual([
        ['new', 'new'],
        2,
      ]);
      expect(app.backend.open).toEqual([]);
    });
  }

  it('by its interval once a flight has hung, and still takes the late reply', async () => {
    const app = createApp();
    const todos = mount(app, '/todos', { refreshInterval: 1000 });
    passTime(29_999);
    expect(app.backend.calls.length).toBe(1);
    passTime(1);
    expect(app.backend.open.length).toBe(2);
    app.backend.calls[0].reply('late');
    await settle();
    expect(todos.value()).toBe('late');
    app.backend.calls[1].reply('new');
    expect(todos.value()).toBe('new');
  });

  it('without losing a confirmed update to a reply from before its write', async () => {
    const app = createApp();
    void app.manager.set('/todos', []);
    const todos = mount(app, '/todos');
    for (const todo of ['a', 'b', 'c']) {
      const context = withOptimisticUpdate<string[]>('/todos', (all) => [...all, todo]);
      app.http.post('/new', todo, { context }).subscribe();
      app.backend.last.reply(null);
      await settle();
    }
    app.backend.open[0].reply(['A', 'B']);
    expect(todos.value()).toEqual(['A', 'B', 'c']);
    await settle();
    app.backend.last.reply(['A', 'B', 'C']);
    expect(todos.value()).toEqual(['A', 'B', 'C']);
  });

  it('and leaves no timer or request of a renewal that waits', async () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    for (let count = 0; count < 2; count++) {
      void app.manager.delete('/todos');
      await settle();
    }
    todos.unmount();
    passTime(60_000);
    expect([app.backend.calls.length, app.backend.open]).toEqual([2, []]);
  });
});
