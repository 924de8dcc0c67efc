import { type HttpInterceptorFn, HttpResponse } from '@angular/common/http';
import { signal } from '@angular/core';
import fc from 'fast-check';
import { cacheInterceptor, withRevalidation } from 'ngx-http-cache';
import { concat, map, NEVER } from 'rxjs';
import { type App, type AppOptions, createApp } from '../../test/app';
import type { Call } from '../../test/backend';
import { mountWith, settle } from '../../test/mount';
import { fakeClock, passTime } from '../../test/time';
import { cachedPages, type CachedPagesOptions, withOptimisticUpdate } from './public-api';

interface Page {
  items: { id: number }[];
  next?: number;
}

/** Pages by offset, two items each, so that every insert moves the items of all. */
function createFeed(options?: AppOptions, length = 7) {
  const app = createApp(options);
  const ids = Array.from({ length }, (_, index) => length - index);
  const pageFor = ({ request }: Call): Page => {
    const from = Number(new URL(request.url, location.href).searchParams.get('from'));
    const items = ids.slice(from, from + 2).map((id) => ({ id }));
    return { items, next: from + 2 < ids.length ? from + 2 : undefined };
  };
  const answer = (call: Call) => call.reply(pageFor(call));
  app.backend.respond = answer;
  return { app, ids, pageFor, answer, insert: () => ids.unshift(ids.length + 1) };
}

function mountFeed(
  app: App,
  options: Partial<CachedPagesOptions<Page, number>> = {},
  query = () => '',
) {
  const feed = mountWith(app, (injector) =>
    cachedPages<Page, number>((from = 0) => `/feed?from=${from}${query()}`, {
      nextCursor: (page) => page.next,
      ...options,
      injector,
    }),
  );
  return { ...feed, ids: () => feed.value().flatMap(({ items }) => items.map(({ id }) => id)) };
}

describe('cachedPages', () => {
  it('grows by one page at a time, to the end', () => {
    const { app, answer } = createFeed({}, 3);
    app.backend.respond = undefined;
    const feed = mountFeed(app);
    expect([feed.value(), feed.status(), feed.hasMore(), feed.loadMore()]).toEqual([
      [],
      'loading',
      false,
      false,
    ]);
    answer(app.backend.last);
    const [first] = feed.value();
    expect([feed.loadMore(), feed.loadMore()]).toEqual([true, false]);
    expect([feed.isLoadingMore(), feed.isLoading(), feed.isRefreshing()]).toEqual([
      true,
      false,
      false,
    ]);
    answer(app.backend.last);
    expect([feed.ids(), feed.hasMore(), feed.isLoadingMore(), feed.loadMore()]).toEqual([
      [3, 2, 1],
      false,
      false,
      false,
    ]);
    expect([feed.value()[0] === first, app.backend.calls.length]).toEqual([true, 2]);
  });

  it('refreshes its pages in turn, shows them together, and reuses the items that moved', async () => {
    const { app, answer, insert } = createFeed();
    const feed = mountFeed(app);
    feed.loadMore();
    const moved = feed.value()[0].items[1];
    app.backend.respond = undefined;
    insert();
    await app.manager.delete('/feed?from=2');
    await settle();
    answer(app.backend.last);
    await settle();
    expect([feed.ids(), feed.isRefreshing()]).toEqual([[7, 6, 5, 4], true]);
    feed.loadMore();
    answer(app.backend.last);
    answer(app.backend.last);
    expect(feed.ids()).toEqual([8, 7, 6, 5, 4, 3]);
    expect(feed.value()[1].items[0]).toBe(moved);
  });

  for (const status of [0, 404, 500]) {
    it(`keeps the pages before one that fails with ${status}, and tries that again`, () => {
      const { app, answer } = createFeed();
      const feed = mountFeed(app);
      app.backend.respond = (call) => call.fail(status);
      feed.loadMore();
      expect([feed.ids(), !!feed.error(), feed.hasMore(), feed.isLoadingMore()]).toEqual([
        [7, 6],
        true,
        true,
        false,
      ]);
      app.backend.respond = answer;
      feed.loadMore();
      expect([feed.ids(), feed.error(), app.backend.calls.length]).toEqual([
        [7, 6, 5, 4],
        undefined,
        3,
      ]);
    });
  }

  it('asks for nothing when the user comes back within the ttl', () => {
    const { app } = createFeed();
    for (let visit = 0; visit < 2; visit++) {
      const feed = mountFeed(app);
      while (feed.loadMore());
      expect([feed.ids().length, app.backend.calls.length]).toEqual([7, 4]);
      feed.unmount();
    }
  });

  it('takes no stored page that is older than the one before it', async () => {
    const { app, insert } = createFeed();
    const before = mountFeed(app);
    before.loadMore();
    before.unmount();
    insert();
    passTime(10);
    await app.manager.delete('/feed?from=0');
    const feed = mountFeed(app);
    feed.loadMore();
    expect(feed.ids()).toEqual([8, 7, 6, 5]);
  });

  it('does not start again because a page has expired', () => {
    const { app } = createFeed();
    const feed = mountFeed(app, { ttl: 10 });
    passTime(10);
    feed.loadMore();
    expect([feed.ids().length, app.backend.calls.length]).toEqual([4, 2]);
  });

  it('grows offline from outdated pages, but puts no newer page after one', async () => {
    const { app, answer, insert } = createFeed();
    const before = mountFeed(app);
    before.loadMore();
    before.unmount();
    await app.manager.revalidate({ prefix: '/feed' });
    insert();
    app.backend.respond = (call) => call.fail();
    const feed = mountFeed(app);
    feed.loadMore();
    expect([feed.ids(), feed.error()]).toEqual([[7, 6, 5, 4], undefined]);

    app.backend.respond = (call) => (call.request.url.endsWith('=0') ? call.fail() : answer(call));
    feed.loadMore();
    expect([feed.ids(), feed.error()?.message]).toEqual([
      [7, 6, 5, 4],
      jasmine.stringMatching('NHC306'),
    ]);
    // The newer page is in the cache by then.
    await settle();
    expect(feed.ids()).toEqual([7, 6, 5, 4]);
    feed.loadMore();
    expect(feed.ids()).toEqual([7, 6, 5, 4]);
  });

  it('shows set and optimistic updates in one page, with no request', async () => {
    const { app } = createFeed();
    const feed = mountFeed(app, { bucket: 'feed' });
    feed.loadMore();
    passTime(10);
    await app.manager.set('/feed?from=0', { items: [{ id: 70 }, { id: 6 }], next: 2 });
    await settle();
    app.backend.respond = undefined;
    const remove = (page: Page) => ({ ...page, items: page.items.filter(({ id }) => id !== 5) });
    app.http
      .delete('/items/5', { context: withOptimisticUpdate({ bucket: 'feed' }, remove) })
      .subscribe();
    await settle();
    expect([feed.ids(), app.backend.calls.length]).toEqual([[70, 6, 4], 3]);
  });

  it("takes each cursor from the server's page, whatever an optimistic update makes of that", () => {
    const unwrap: HttpInterceptorFn = (request, next) =>
      next(request).pipe(
        map((event) =>
          event instanceof HttpResponse ? event.clone({ body: event.body?.['data'] }) : event,
        ),
      );
    const { app, pageFor } = createFeed({ interceptors: [unwrap, cacheInterceptor] });
    app.backend.respond = (call) =>
      call.request.method === 'GET' && call.reply({ data: pageFor(call) });
    const nextCursor = ({ items }: Page) => (items.length === 2 ? 8 - items[1].id : undefined);
    const feed = mountFeed(app, { bucket: 'feed', nextCursor });
    feed.loadMore();
    const remove = ({ data }) => ({ data: { items: data.items.filter(({ id }) => id % 2) } });
    app.http
      .delete('/even', { context: withOptimisticUpdate({ bucket: 'feed' }, remove) })
      .subscribe();
    expect([feed.ids(), feed.hasMore(), app.backend.calls.length]).toEqual([[7, 5], true, 3]);
    feed.loadMore();
    feed.reload();
    expect(feed.ids()).toEqual([7, 5, 3]);
  });

  it('gets its pages through an interceptor that never completes', async () => {
    const auth: HttpInterceptorFn = (request, next) => concat(next(request), NEVER);
    const { app } = createFeed({ interceptors: [auth, cacheInterceptor] });
    const feed = mountFeed(app);
    feed.loadMore();
    feed.reload();
    await settle();
    expect([feed.ids(), feed.status()]).toEqual([[7, 6, 5, 4], 'resolved']);
  });

  it("starts again from the first page when the request's signals change", () => {
    const { app } = createFeed();
    const query = signal('');
    const feed = mountFeed(app, {}, query);
    feed.loadMore();
    query.set('&tag=a');
    expect([feed.value().length, app.backend.last.request.url]).toEqual([1, '/feed?from=0&tag=a']);
  });

  it('treats a page without a readable cursor as a bad body', () => {
    const { app } = createFeed();
    const feed = mountFeed(app);
    app.backend.respond = (call) => call.reply(null);
    feed.loadMore();
    expect([feed.ids(), feed.error()?.name, app.manager.peek('/feed?from=2')]).toEqual([
      [7, 6],
      'TypeError',
      undefined,
    ]);
  });

  it('refreshes hundreds of pages that answer at once', () => {
    const { app } = createFeed({}, 400);
    const feed = mountFeed(app);
    while (feed.loadMore());
    feed.reload();
    expect([feed.ids().length, feed.error(), app.backend.calls.length]).toEqual([
      400,
      undefined,
      400,
    ]);
  });

  it('moves on even under invalidations that never pause', async () => {
    const { app, answer, insert } = createFeed();
    const feed = mountFeed(app);
    feed.loadMore();
    insert();
    app.backend.respond = (call) => setTimeout(() => answer(call), 500);
    for (let time = 0; time < 7000; time += 300) {
      await app.manager.revalidate({ prefix: '/feed' });
      await settle();
      passTime(300);
    }
    expect(feed.ids()).toEqual([8, 7, 6, 5]);
  });

  for (const byOffset of [true, false]) {
    it(`moves on with no repeat under writes that never pause, by ${byOffset ? 'offset' : 'id'}`, async () => {
      const { app, ids, insert } = createFeed();
      const pageFor = ({ request }: Call) => {
        const cursor = Number(request.url.split('=')[1]);
        const from = byOffset || !cursor ? cursor : ids.indexOf(cursor);
        const items = ids.slice(from, from + 2).map((id) => ({ id }));
        return { items, next: byOffset ? from + 2 : ids[from + 2] };
      };
      app.backend.respond = (call) => call.reply(pageFor(call));
      const feed = mountFeed(app);
      feed.loadMore();
      app.backend.respond = (call) => setTimeout((page) => call.reply(page), 500, pageFor(call));
      for (let time = 0; time < 9000; time += 300) {
        insert();
        await app.manager.revalidate({ prefix: '/feed' });
        await settle();
        passTime(300);
        const shown = feed.ids();
        expect(shown).toEqual(shown.map((_, index) => shown[0] - index));
      }
      expect([feed.ids()[0] > 7, feed.value().length, feed.hasMore()]).toEqual([
        true,
        byOffset ? 1 : 2,
        true,
      ]);
    });
  }

  it('refuses wrong options, naming them', () => {
    const app = createApp();
    expect(() => mountFeed(app, { nextCursor: undefined })).toThrowError(/NHC301.*nextCursor/);
    expect(() => mountFeed(app, { key: 'feed' })).toThrowError(/NHC301.*key/);
  });

  it('never shows a gap or a repeat once a write is known, and ends on the latest list', async () => {
    fakeClock();
    const steps = fc.array(
      fc.constantFrom('more', 'write', 'reply', 'reply', 'reply', 'fail', 'reload', 'wait'),
      { maxLength: 40 },
    );
    const property = fc.asyncProperty(steps, async (actions) => {
      const { app, ids, pageFor, insert } = createFeed({ features: [withRevalidation()] });
      const bodies = new Map<Call, Page>();
      app.backend.respond = (call) =>
        call.request.method === 'GET' ? bodies.set(call, pageFor(call)) : call.reply(insert());
      const feeds = [mountFeed(app), mountFeed(app)];
      const reply = (call?: Call) => call?.reply(bodies.get(call));
      const act = {
        more: feeds[0].loadMore,
        write: () => app.http.post('/items', 1).subscribe(),
        reply: () => reply(app.backend.open[0]),
        fail: () => app.backend.open[0]?.fail(500),
        reload: feeds[1].reload,
        wait: () => passTime(2500),
      };
      const step = async (action: string) => {
        act[action]();
        passTime(1);
        for (let turn = 0; turn < 4; turn++) await Promise.resolve();
        for (const shown of feeds.filter((feed) => feed.hasValue()).map((feed) => feed.ids())) {
          if (shown.some((id, index) => id !== shown[0] - index)) throw new Error(`Shows ${shown}`);
        }
      };
      for (const action of [...actions, 'wait', 'write']) await step(action);
      while (feeds.some((feed) => feed.isRefreshing() || feed.isLoading())) {
        await step(app.backend.open.length ? 'reply' : 'wait');
      }
      expect(feeds.map((feed) => feed.ids()[0])).toEqual([ids[0], ids[0]]);
      app.destroy();
    });
    await fc.assert(property, { seed: 12, numRuns: 300 });
  });
});
