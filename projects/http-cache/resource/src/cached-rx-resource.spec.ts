import { HttpClient, HttpHandler, type HttpInterceptorFn } from '@angular/common/http';
import { ApplicationRef, inject, PLATFORM_ID, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cacheInterceptor, withCache, withRevalidation } from 'ngx-http-cache';
import {
  BehaviorSubject,
  catchError,
  combineLatest,
  delay,
  forkJoin,
  from,
  map,
  type Observable,
  of,
  shareReplay,
  startWith,
  Subject,
  switchMap,
  tap,
} from 'rxjs';
import { type App, type AppOptions, createApp } from '../../test/app';
import { mount, mountWith, settle } from '../../test/mount';
import { fakeClock, passTime, pause, until } from '../../test/time';
import { cachedRxResource, type CachedRxResourceOptions, withOptimisticUpdate } from './public-api';

/** A service as an app has it, which knows nothing of the cache. */
class Blog {
  constructor(private readonly http: HttpClient) {}

  article(id: number) {
    return forkJoin([
      this.http.get<{ by: string }>(`/posts/${id}`),
      this.http.get<string[]>('/tags'),
    ]).pipe(
      switchMap(([post, tags]) =>
        this.http.get<string>(`/users/${post.by}`).pipe(map((author) => ({ author, tags }))),
      ),
    );
  }
}

function createBlog(options: AppOptions = {}) {
  const app = createApp({ ...options, config: { strategy: 'implicit', ...options.config } });
  const data = {
    '/posts/1': { by: 'a' },
    '/posts/2': { by: 'b' },
    '/tags': ['x'],
    '/users/a': 'Ann',
    '/users/b': 'Bo',
  };
  app.backend.respond = (call) => call.reply(data[call.request.url] ?? null);
  let seen = 0;
  /** The URLs that were requested since the last call. */
  const requested = () =>
    app.backend.calls
      .slice(seen, (seen = app.backend.calls.length))
      .map(({ request }) => request.url);
  return { app, data, requested, blog: new Blog(app.http) };
}

function mountStream<T>(
  app: App,
  stream: () => Observable<T>,
  options: Partial<CachedRxResourceOptions<T, null>> = {},
) {
  return mountWith(app, (injector) => cachedRxResource({ ...options, stream, injector }));
}

describe('cachedRxResource', () => {
  it('loads for its params, is idle without, and shows hits at once', () => {
    const { app, blog, requested } = createBlog();
    const id = signal<number | undefined>(undefined);
    const article = mountWith(app, (injector) =>
      cachedRxResource({ params: id, stream: ({ params }) => blog.article(params), injector }),
    );
    expect(article.status()).toBe('idle');
    for (const [next, author] of [
      [1, 'Ann'],
      [2, 'Bo'],
      [1, 'Ann'],
    ] as const) {
      id.set(next);
      expect(article.value()?.author).toBe(author);
    }
    expect(requested().length).toBe(5);
  });

  it('asks again for only what was invalidated, and follows where that leads', async () => {
    const { app, blog, data, requested } = createBlog();
    const article = mountStream(app, () => blog.article(1));
    const { tags } = article.value()!;
    requested();
    data['/users/a'] = 'Anne';
    await app.manager.delete('/users/a');
    await settle();
    expect([article.value()!.author, requested()]).toEqual(['Anne', ['/users/a']]);
    expect(article.value()!.tags).toBe(tags);

    await app.manager.set('/posts/1', { by: 'b' });
    await settle();
    expect([article.value()!.author, requested()]).toEqual(['Bo', ['/users/b']]);
    await app.manager.delete('/users/a');
    expect(article.isRefreshing()).toBeFalse();
  });

  it('sends every request to the network on reload, and keeps its value if one fails', () => {
    const { app, blog, requested } = createBlog();
    const article = mountStream(app, () => blog.article(1));
    const first = requested();
    article.reload();
    expect(requested()).toEqual(first);
    app.backend.respond = (call) => call.fail(503);
    article.reload();
    expect([article.value()!.author, article.statusCode()]).toEqual(['Ann', 503]);
  });

  it('shows optimistic updates, also one that begins while another request is under way', async () => {
    const { app, blog } = createBlog();
    const article = mountStream(app, () => blog.article(1));
    app.backend.respond = undefined;
    await app.manager.delete('/users/a');
    await settle();
    const context = withOptimisticUpdate<string[]>('/tags', (tags) => [...tags, 'y']);
    app.http.post('/new', 1, { context }).subscribe();
    expect(article.value()).toEqual({ author: 'Ann', tags: ['x', 'y'] });
    app.backend.open[0].reply('Anne');
    expect(article.value()).toEqual({ author: 'Anne', tags: ['x', 'y'] });
  });

  it('does not wait for the refreshes behind stale entries', () => {
    const clock = fakeClock();
    const { app, blog } = createBlog({ config: { policy: 'stale-while-revalidate', ttl: 1 } });
    blog.article(1).subscribe();
    clock.advance(1);
    app.backend.respond = undefined;
    const article = mountStream(app, () => blog.article(1));
    expect([article.value()!.author, article.isRefreshing()]).toEqual(['Ann', true]);
    const bodies = [{ by: 'a' }, ['y'], 'Anne'];
    app.backend.open.forEach((call, index) => call.reply(bodies[index]));
    expect([article.value(), article.isRefreshing()]).toEqual([
      { author: 'Anne', tags: ['y'] },
      false,
    ]);
  });

  it('sees through interceptors that wait both ways, but not their own requests', async () => {
    const auth: HttpInterceptorFn = (request, next) =>
      request.url === '/token'
        ? next(request)
        : inject(HttpClient)
            .get('/token')
            .pipe(
              delay(0),
              switchMap(() => next(request)),
              delay(0),
            );
    const { app, blog, data } = createBlog({ interceptors: [auth, cacheInterceptor] });
    const article = mountStream(app, () => blog.article(1));
    await until(() => article.hasValue() && !article.isRefreshing());
    await app.manager.delete('/token');
    expect(article.isRefreshing()).toBeFalse();
    data['/users/a'] = 'Anne';
    await app.manager.delete('/users/a');
    await until(() => article.value()!.author === 'Anne');
    expect(article.error()).toBeUndefined();
  });

  it('leaves an uncached request uncached, and repeats it only to refresh', async () => {
    const app = createApp();
    app.backend.count();
    const both = mountStream(app, () =>
      forkJoin([app.http.get('/now'), app.http.get('/tags', { context: withCache() })]),
    );
    app.get('/tags', { policy: 'network-only' });
    await settle();
    expect(both.value()).toEqual([1, 3]);
    await app.manager.delete('/tags');
    await settle();
    expect([both.value(), await app.manager.keys()]).toEqual([[4, 5], ['/tags']]);
  });

  it('follows a POST that a rule makes a read', async () => {
    const app = createApp({ config: { rules: [{ match: '/search', method: 'POST' }] } });
    app.backend.count();
    const views = [1, 2].map(() => mountStream(app, () => app.http.post('/search', { q: 1 })));
    await app.manager.delete('/search');
    await settle();
    expect(views.map((view) => view.value())).toEqual([2, 2]);
  });

  it('goes on beside an error that the stream catches, which interceptors meet once', async () => {
    const errors = jasmine.createSpy();
    const toast: HttpInterceptorFn = (request, next) => next(request).pipe(tap({ error: errors }));
    const { app } = createBlog({ interceptors: [toast, cacheInterceptor] });
    app.backend.respond = (call) => (call.request.url === '/tags' ? call.reply(1) : call.fail(404));
    const both = mountStream(app, () =>
      forkJoin([app.http.get('/tags'), app.http.get('/avatar').pipe(catchError(() => of('none')))]),
    );
    app.backend.respond = undefined;
    app.http.post('/new', 1, { context: withOptimisticUpdate('/tags', () => 2) }).subscribe();
    expect([both.value(), errors.calls.count()]).toEqual([[2, 'none'], 1]);
  });

  it('keeps listening to a stream that does not complete', async () => {
    const { app } = createBlog();
    const filter = new BehaviorSubject('a');
    const both = mountStream(app, () => combineLatest([app.http.get('/tags'), filter]));
    app.get('/tags', { policy: 'network-only' });
    await app.manager.set('/tags', ['y']);
    await settle();
    filter.next('b');
    expect([both.value(), both.isRefreshing()]).toEqual([[['y'], 'b'], false]);
    both.unmount();
    expect(filter.observed).toBeFalse();
  });

  it('hears of an invalidation while a newer answer is still on its way through the stream', async () => {
    const { app } = createBlog();
    const tags = mountStream(app, () => app.http.get('/tags').pipe(delay(300)));
    passTime(300);
    app.get('/tags', { policy: 'network-only' });
    await settle();
    app.backend.respond = undefined;
    await app.manager.delete('/tags');
    await settle();
    passTime(300);
    expect([tags.isStale(), tags.isRefreshing()]).toEqual([true, true]);
  });

  it('drops its value when the user changes', () => {
    const user = signal('A');
    const { app, blog } = createBlog({ config: { scope: user } });
    const article = mountStream(app, () => blog.article(1));
    app.backend.respond = undefined;
    user.set('B');
    expect(article.snapshot()).toEqual({ status: 'loading', value: undefined });
  });

  for (const next of ['B', '']) {
    it(`drops its value when only a later request shows that the user is "${next}"`, () => {
      let token = 'A';
      const auth: HttpInterceptorFn = (request, next) =>
        next(
          token && request.url === '/users/a'
            ? request.clone({ setHeaders: { Authorization: token } })
            : request,
        );
      const { app } = createBlog({ interceptors: [auth, cacheInterceptor] });
      const both = mountStream(app, () =>
        forkJoin([app.http.get('/tags'), app.http.get('/users/a')]),
      );
      app.backend.respond = undefined;
      both.reload();
      expect(both.value()).toEqual([['x'], 'Ann']);
      token = next;
      both.reload();
      expect(both.value()).toBeUndefined();
    });
  }

  it('settles behind an interceptor that never completes', async () => {
    const token = new BehaviorSubject('A');
    const auth: HttpInterceptorFn = (request, next) => token.pipe(switchMap(() => next(request)));
    const { app } = createBlog({ interceptors: [auth, cacheInterceptor] });
    const tags = mountStream(app, () => app.http.get('/tags'));
    tags.reload();
    await settle();
    expect([tags.status(), tags.isRefreshing()]).toEqual(['resolved', false]);
  });

  it('holds a server render until its value, and leaves the handler as it was', async () => {
    const { app } = createBlog({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
    let isStable = false;
    TestBed.inject(ApplicationRef).isStable.subscribe((value) => (isStable = value));
    const { handle } = app.injector.get(HttpHandler);
    const later = new Subject<string>();
    const word = mountStream(app, () => app.http.get('/tags').pipe(switchMap(() => later)));
    await settle();
    TestBed.tick();
    expect(isStable).toBeFalse();
    later.next('hello');
    await settle();
    TestBed.tick();
    expect([isStable, word.value()]).toEqual([true, 'hello']);
    expect(app.injector.get(HttpHandler).handle).toBe(handle);
  });

  it('refuses wrong options, naming them', () => {
    const app = createApp();
    expect(() => mountStream(app, of(1) as never)).toThrowError(/NHC301.*stream/);
    expect(() => mountStream(app, () => of(1), { params: 1 as never })).toThrowError(
      /NHC301.*params/,
    );
    expect(() => mountStream(app, () => of(1), { follows: {} as never })).toThrowError(/NHC103/);
    expect(mountStream(app, () => Promise.resolve() as never).error()?.message).toMatch(
      /NHC301.*stream/,
    );
  });
});

describe('a stream that runs again for an optimistic update', () => {
  function beginUpdate(app: App, key: string, body: unknown) {
    const { respond } = app.backend;
    app.backend.respond = (call) => call.request.url === '/new' || respond!(call);
    app.http.post('/new', 1, { context: withOptimisticUpdate(key, () => body) }).subscribe();
  }

  it('leaves a real answer in the `shareReplay` of a service', async () => {
    const { app } = createBlog();
    const users = new Map(
      ['a', 'b'].map((id) => [id, app.http.get(`/users/${id}`).pipe(shareReplay(1))]),
    );
    const author = mountStream(app, () =>
      app.http.get<{ by: string }>('/posts/1').pipe(switchMap(({ by }) => users.get(by)!)),
    );
    beginUpdate(app, '/posts/1', { by: 'b' });
    await settle();
    expect([author.value(), author.error()]).toEqual(['Bo', undefined]);
  });

  it('does not go back to its `startWith`', () => {
    const { app } = createBlog();
    const both = mountStream(app, () =>
      forkJoin([app.http.get('/tags'), app.http.post('/query', 1)]).pipe(startWith('loading')),
    );
    beginUpdate(app, '/tags', ['y']);
    expect<unknown>(both.value()).toEqual([['y'], null]);
  });

  it('keeps apart uncached requests that differ in a header only', () => {
    const app = createApp();
    app.backend.count();
    const report = (tenant: string) => app.http.get('/report', { headers: { tenant } });
    const all = mountStream(app, () =>
      forkJoin([report('a'), report('b'), app.http.get('/tags', { context: withCache() })]),
    );
    beginUpdate(app, '/tags', 'y');
    expect(all.value()).toEqual([1, 2, 'y']);
  });

  it('goes on hearing its other sources, through one subscription', () => {
    const { app } = createBlog();
    const typed = new Subject<string>();
    const heard = jasmine.createSpy();
    const both = mountStream(app, () =>
      combineLatest([app.http.get('/tags'), typed.pipe(tap(heard), startWith(''))]),
    );
    beginUpdate(app, '/tags', ['y']);
    typed.next('a');
    expect([both.value(), heard.calls.count()]).toEqual([[['y'], 'a'], 1]);
  });
});

describe('a request that a cachedRxResource cannot see', () => {
  const afterPause = (app: App) =>
    from(pause()).pipe(
      switchMap(() => app.http.get('/tags', { context: withCache({ bucket: 'lists' }) })),
    );

  it('is warned of', async () => {
    const warn = spyOn(console, 'warn');
    const app = createApp();
    app.backend.count();
    await until(mountStream(app, () => afterPause(app)).hasValue);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringMatching(/NHC307.*follows/));
  });

  for (const follows of ['/tags', { bucket: 'lists' }, /tag/]) {
    it(`is followed by naming ${JSON.stringify(follows)}, after an eviction too`, async () => {
      const app = createApp({ config: { maxEntries: 1 } });
      app.backend.count();
      const tags = mountStream(app, () => afterPause(app), { follows });
      await until(tags.hasValue);
      app.get('/other');
      await app.manager.delete('/other');
      expect(tags.isRefreshing()).toBeFalse();
      await app.manager.delete({ bucket: 'lists' });
      await until(() => tags.value() !== 1);
      expect(tags.value()).toBe(3);
    });
  }

  it('is followed by its URL although it is not cached', async () => {
    const app = createApp();
    app.backend.count();
    const now = mountStream(app, () => app.http.get('/now'), { follows: '/now' });
    app.http.put('/now', 1).subscribe();
    await settle();
    expect(now.value()).toBe(3);
  });
});

describe('a stream that writes', () => {
  it('is not refreshed by its own write or by that of its like, while other views are', async () => {
    const { app, requested } = createBlog({ features: [withRevalidation()] });
    mount(app, '/tags');
    const visit = (url: string) => () =>
      app.http
        .get(url)
        .pipe(switchMap((body) => app.http.post('/seen', Math.random()).pipe(map(() => body))));
    const streams = ['/tags', '/users/a'].map((url) => mountStream(app, visit(url)));
    const rest = async () => {
      for (let round = 0; round < 5; round++) await settle().then(() => passTime(1000));
    };
    await rest();
    expect(requested()).toEqual(['/tags', '/seen', '/users/a', '/seen', '/tags']);

    app.http.post('/like', 1).subscribe();
    await rest();
    expect(requested().filter((url) => url === '/seen').length).toBe(2);
    expect(streams.map((stream) => stream.value())).toEqual([['x'], 'Ann']);
  });
});
