import { withInvalidation } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { LiveApi } from '../../test/live-api';
import { pause } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

describe('the RxJS recipe of docs/live-data.md', () => {
  async function watchTwice() {
    const app = createApp({ providers: [LiveApi] });
    const seen: unknown[][] = [[], []];
    const subscriptions = seen.map((values) =>
      app.injector
        .get(LiveApi)
        .watch('/todos', 'todos')
        .subscribe((value) => values.push(value)),
    );
    app.backend.last.reply(['a']);
    await pause();
    return { app, seen, subscriptions };
  }

  it('emits each body once, with one request for all subscribers', async () => {
    const { app, seen } = await watchTwice();
    app.http.post('/new', 1, { context: withInvalidation({ bucket: 'todos' }) }).subscribe();
    app.backend.last.reply(null);
    await pause();
    app.backend.last.reply(['b']);
    await pause();
    void app.manager.set('/todos', ['c']);
    await pause();
    const bodies = [['a'], ['b'], ['c']];
    expect([seen, app.backend.calls.length]).toEqual([[bodies, bodies], 3]);
  });

  it('shows an optimistic update, and takes it back', async () => {
    const { app, seen } = await watchTwice();
    const context = withOptimisticUpdate('/todos', () => ['b']);
    app.http.post('/new', 1, { context }).subscribe({ error: () => undefined });
    await pause();
    app.backend.last.fail(422);
    await pause();
    expect(seen[0]).toEqual([['a'], ['b'], ['a']]);
  });

  it('costs nothing once unsubscribed', async () => {
    const { app, subscriptions } = await watchTwice();
    subscriptions.forEach((subscription) => subscription.unsubscribe());
    await app.manager.delete('/todos');
    await pause();
    expect(app.backend.calls.length).toBe(1);
  });
});
