import {
  type HttpInterceptorFn,
  HttpClient,
  HttpResponse,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import { inject, signal } from '@angular/core';
import { cacheInterceptor, withRevalidation } from 'ngx-http-cache';
import { of, tap } from 'rxjs';
import { type App, createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { passTime } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

const features = [withRevalidation()];
const ignoreError = { error: () => undefined };
const reads = ({ backend }: App) => backend.calls.filter(({ request }) => request.method === 'GET');

describe('a view of an outdated entry', () => {
  it('refreshes once after an unmatched write, unless its entry is pinned', async () => {
    const app = createApp({ features });
    app.backend.count();
    const views = ['/a', '/a', '/b'].map((url) => mount(app, url));
    mount(app, '/pinned', { ttl: Infinity });
    app.http.post('/like', 1).subscribe();
    expect(views.map((view) => [view.value(), view.isStale()])).toEqual([
      [1, true],
      [1, true],
      [2, true],
    ]);
    await settle();
    passTime(10_000);
    await settle();
    expect([views.map((view) => view.value()), reads(app).length]).toEqual([[5, 5, 6], 5]);
  });

  it('keeps its value offline, and a confirmed update on top of that', async () => {
    const app = createApp({ features });
    const likes = mount<number>(app, '/likes');
    app.backend.last.reply(1);
    const context = withOptimisticUpdate<number>('/likes', (count) => count + 1);
    app.http.post('/like', 1, { context }).subscribe();
    app.backend.last.reply(null);
    await settle();
    app.backend.last.fail();
    await app.manager.revalidate('/likes');
    await settle();
    app.backend.last.fail();
    expect([likes.value(), likes.isStale(), likes.isRefreshing()]).toEqual([2, true, false]);
  });

  it('shows it offline, also when mounted only then', async () => {
    const app = createApp();
    void app.manager.set('/likes', 1);
    const likes = mount<number>(app, '/likes');
    app.backend.respond = (call) => call.fail();
    await app.manager.revalidate('/likes');
    await settle();
    expect([likes.value(), mount(app, '/likes').value(), likes.isStale()]).toEqual([1, 1, true]);
  });

  it('asks twice after a write of unknown outcome, though each reply is stored outdated', async () => {
    const app = createApp({ features });
    app.backend.respond = (call) =>
      call.request.method === 'GET' ? call.reply(reads(app).length) : call.fail();
    const doc = mount(app, '/doc');
    app.http.put('/doc', 1).subscribe(ignoreError);
    await settle();
    await settle();
    expect([doc.value(), doc.isStale(), doc.isRefreshing()]).toEqual([2, true, false]);
    passTime(5000);
    await settle();
    passTime(60_000);
    await settle();
    expect([doc.value(), doc.isStale()]).toEqual([3, false]);
  });
});

describe('a view that fails', () => {
  const logErrors: HttpInterceptorFn = (request, next) => {
    const http = inject(HttpClient);
    const log = () => request.url === '/log' || http.post('/log', 1).subscribe(ignoreError);
    return next(request).pipe(tap({ error: log }));
  };

  async function answerAll(app: App, logStatus: number) {
    for (let round = 0; round < 30; round++) {
      for (const call of app.backend.open) call.fail(call.request.url === '/log' ? logStatus : 500);
      await settle();
      passTime(500);
    }
  }

  it('is not refreshed by the failed write that logs its error', async () => {
    const app = createApp({ features, interceptors: [logErrors, cacheInterceptor] });
    const views = ['/a', '/b'].map((url) => mount(app, url));
    await answerAll(app, 0);
    expect([reads(app).length, views[0].status()]).toEqual([2, 'error']);
  });

  it('comes to rest where that write succeeds', async () => {
    const app = createApp({ features, interceptors: [logErrors, cacheInterceptor] });
    const todos = mount(app, '/a');
    await answerAll(app, 204);
    expect([reads(app).length, todos.status()]).toEqual([3, 'error']);
  });

  it('sets off another view of its URL once, and is not set off in turn', async () => {
    const app = createApp();
    const views = [1, 2].map(() => mount(app, '/doc'));
    app.backend.last.reply('old');
    views[0].reload();
    for (let round = 0; round < 5; round++) {
      app.backend.open.forEach((call) => call.fail(404));
      await settle();
    }
    expect([views.map((view) => view.status()), reads(app).length]).toEqual([
      ['error', 'error'],
      3,
    ]);
  });
});

describe('a view of an answer that came with the page', () => {
  it('shows it with no request, under updates too, until its next refresh', async () => {
    let isHydrating = true;
    const transferCache: HttpInterceptorFn = (request, next) =>
      isHydrating ? of(new HttpResponse({ body: 'built' })) : next(request);
    const app = createApp({
      providers: [{ provide: ROOT_INTERCEPTORS, useValue: transferCache, multi: true }],
    });
    const page = mount(app, '/page');
    isHydrating = false;
    await settle();
    const context = withOptimisticUpdate('/page', (body) => `${body}!`);
    app.http.put('/other', 1, { context }).subscribe(ignoreError);
    expect(page.value()).toBe('built!');
    app.backend.last.fail(422);
    await settle();
    expect([page.value(), reads(app), app.manager.peek('/page')]).toEqual(['built', [], undefined]);

    await app.manager.revalidate('/page');
    await settle();
    app.backend.last.reply('today');
    expect(page.value()).toBe('today');
  });
});

describe('a view of a public entry', () => {
  it('does not ask who the user is, and stays as it is when that changes', async () => {
    const user = signal('A');
    const scope = jasmine.createSpy().and.callFake(user);
    const app = createApp({ config: { scope } });
    const words = mount(app, '/words', { public: true, ttl: 0 });
    app.backend.last.reply('hello');
    user.set('B');
    await settle();
    expect([words.value(), reads(app).length, scope.calls.count()]).toEqual(['hello', 1, 0]);
  });

  it('follows it, by a rule too', async () => {
    const app = createApp({
      config: { scope: () => 'A', rules: [{ match: '/words', public: true }] },
    });
    app.backend.count();
    const words = mount(app, '/words');
    app.get('/words', { policy: 'network-only' });
    await settle();
    expect(words.value()).toBe(2);
    await app.manager.delete('/words');
    await settle();
    expect(words.value()).toBe(3);
  });
});
