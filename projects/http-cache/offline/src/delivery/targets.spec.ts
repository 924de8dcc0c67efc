import type { HttpRequest } from '@angular/common/http';
import { withInvalidation, withLocalStorage, withRevalidation } from 'ngx-http-cache';
import { FakeBackend } from '../../../test/backend';
import { Origin, type Tab, type TabOptions } from '../../../test/outbox';
import { until } from '../../../test/time';

describe('the targets of a queued write', () => {
  const naming = () => ({ context: withInvalidation('/list') });
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  function open(options?: TabOptions) {
    const tab = origin.open(options);
    for (const key of ['/list', '/posts/7', '/other']) void tab.manager.set(key, 1);
    return tab;
  }
  /** What has happened to each entry that has changed. */
  const changes = ({ events }: Tab) =>
    Object.fromEntries(
      events.flatMap((e) =>
        e.type === 'delete' ? [[e.key, e.kept ? 'outdated' : 'deleted']] : [],
      ),
    );

  const histories: [statuses: number[], end: 'fails' | 'is discarded', change?: string][] = [
    [[422], 'fails'],
    [[429, 422], 'fails'],
    [[412], 'fails', 'outdated'],
    [[500, 500], 'fails', 'outdated'],
    [[0, 422], 'fails', 'outdated'],
    [[401], 'is discarded'],
    [[429], 'is discarded'],
    [[0], 'is discarded', 'outdated'],
    [[503, 401], 'is discarded', 'outdated'],
  ];
  for (const [statuses, end, change] of histories) {
    it(`are ${change ?? 'left'}, in every tab, when it ${end} after ${statuses}`, async () => {
      spyOn(BroadcastChannel.prototype, 'postMessage');
      const [tab, sleeper] = [open({ outbox: { maxAttempts: 2 } }), open()];
      await sleeper.outbox.flush();
      origin.holdRequests();
      tab.start('a', naming()).leave();
      await origin.nextCall();
      await sleeper.outbox.retry('none'); // Reads the database.

      for (const [index, status] of statuses.entries()) {
        expect(changes(tab)).toEqual({});
        origin.answerWith(status);
        if (index) await tab.outbox.flush();
        else origin.backend.last.fail(status);
        await until(() => tab.outbox.state() !== 'sending');
      }
      if (end === 'is discarded') await tab.outbox.discard(tab.outbox.pending()[0].id);
      await sleeper.outbox.retry('none');
      const expected: Record<string, string> = change ? { '/list': change } : {};
      expect([changes(tab), changes(sleeper)]).toEqual([expected, expected]);
    });
  }

  it('are outdated before a waiting caller hears of a conflict', async () => {
    origin.answerWith(412);
    const tab = open();
    await tab.write('a', naming());
    expect(changes(tab)).toEqual({ '/list': 'outdated' });
  });

  it('are left when a write that was never sent is discarded after a reload', async () => {
    await origin.queueEarlier({}, ['a'], ['b', naming()]);
    origin.goOffline();
    const tab = open();
    await tab.outbox.flush();
    await tab.outbox.discard(tab.outbox.pending()[1].id);
    expect(changes(tab)).toEqual({});
  });

  it('are deleted from a storage by the page after a reload', async () => {
    const options = { features: [withLocalStorage()] };
    const first = open(options);
    await first.storageSettled();
    first.destroy();
    await origin.queueEarlier(options, ['a', naming()]);
    await origin.open(options).outbox.flush();
    const { manager } = origin.open(options);
    expect([await manager.has('/list'), await manager.has('/other')]).toEqual([false, true]);
    await manager.clear();
  });

  describe('under withRevalidation, after a reload', () => {
    const affects = ({ params }: HttpRequest<unknown>) => [`/posts/${params.get('post')}`];
    const rules = [
      { match: '/likes', affects },
      { match: '/posts/:id/like', affects: ['/posts/:id'] },
    ];

    async function changesAfter(write: Parameters<Tab['write']>[1], options: TabOptions = {}) {
      const features = [withRevalidation({ rules })];
      await origin.queueEarlier({ features, ...options }, ['a', write]);
      const tab = open({ features, ...options });
      await tab.outbox.flush();
      return changes(tab);
    }

    it('are everything for a write that matches no rule', async () => {
      expect(Object.values(await changesAfter({}))).toEqual(Array(3).fill('outdated'));
    });

    it('are only those that it named', async () => {
      expect(await changesAfter(naming())).toEqual({ '/list': 'deleted' });
    });

    it('are what a rule made of the original request', async () => {
      const write = { url: '/likes', params: { post: '7' } };
      expect(await changesAfter(write)).toEqual({ '/posts/7': 'outdated' });
    });

    it("go by the URL at the cache's place in the chain", async () => {
      const prefixing = (prefix: string) => (request, next) =>
        next(request.clone({ url: prefix + request.url }));
      const options = { before: [prefixing('/posts')], after: [prefixing('/api')] };
      expect(await changesAfter({ url: '/7/like' }, options)).toEqual({ '/posts/7': 'outdated' });
    });

    it('include those of the URL that beforeReplay gave it', async () => {
      const beforeReplay = (request) => request.clone({ url: '/posts/7' });
      const changed = await changesAfter(
        { url: '/posts/temp', ...naming() },
        { outbox: { beforeReplay } },
      );
      expect(changed).toEqual({ '/list': 'deleted', '/posts/7': 'outdated' });
    });

    it('change in the tab that made it too, when another delivers it', async () => {
      const backend = new FakeBackend();
      backend.respond = (call) => call.fail();
      const tab = open({ backend, features: [withRevalidation({ rules })] });
      await tab.write('a', { url: '/posts/7/like' });
      origin.open();
      await until(() => tab.results.length);
      expect(changes(tab)).toEqual({ '/posts/7': 'outdated' });
    });
  });
});
