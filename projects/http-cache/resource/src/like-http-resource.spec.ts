import { type Resource, resource, signal } from '@angular/core';
import { createApp } from '../../test/app';
import { mount, mountWith, settle } from '../../test/mount';
import { passTime } from '../../test/time';
import { cachedResource, withOptimisticUpdate } from './public-api';

describe('a cachedResource', () => {
  it("is one of Angular's resources, whose hasValue narrows", () => {
    const app = createApp();
    app.backend.count();
    const count = cachedResource<number>(() => '/count', { injector: app.injector });
    const asAngulars: Resource<number | undefined> = count;
    const narrowed: number = count.hasValue() ? count.value() : 0;
    expect([asAngulars.value(), narrowed]).toEqual([1, 1]);
  });

  it('has the headers and status of its response, of a hit and of an error', () => {
    const app = createApp();
    const page = signal(1);
    const todos = mount(app, () => `/todos?page=${page()}`);
    const head = (view = todos) => [view.headers()?.get('X-Total-Count'), view.statusCode()];
    expect(head()).toEqual([undefined, undefined]);
    app.backend.last.reply([], { status: 203, headers: { 'X-Total-Count': '42' } });
    app.http
      .post('/new', 1, { context: withOptimisticUpdate('/todos?page=1', () => [1]) })
      .subscribe();
    expect([head(), head(mount(app, '/todos?page=1'))]).toEqual([
      ['42', 203],
      ['42', 203],
    ]);

    page.set(2);
    expect(head()).toEqual([undefined, undefined]);
    app.backend.last.reply(null, { status: 416, headers: { 'X-Total-Count': '7' } });
    expect(head()).toEqual(['7', 416]);
  });

  it('polls for as long as a function of its value says', () => {
    const app = createApp();
    app.backend.count();
    const job = mount<number>(app, '/job', {
      refreshInterval: (step) => (step < 3 ? step * 100 : 0),
    });
    passTime(299);
    expect(job.value()).toBe(2);
    passTime(60_000);
    expect(job.value()).toBe(3);
  });

  it('takes null for an option as not given, and for the default as a value', () => {
    const app = createApp();
    const options = {
      ttl: null,
      parse: null,
      equal: null,
      refreshInterval: null,
      refreshOnFocus: null,
      responseType: null,
      context: null,
      defaultValue: null,
    };
    const todos = mountWith(app, (injector) =>
      cachedResource(() => '/todos', { ...options, injector }),
    );
    expect(todos.value()).toBeNull();
    app.backend.last.reply(1);
    expect(todos.value()).toBe(1);
  });
});

describe('chain', () => {
  it('has the status of the other resource until that has a value', async () => {
    const app = createApp();
    const url = signal<string | undefined>(undefined);
    const user = mount<number>(app, url);
    const posts = mountWith(app, (injector) =>
      cachedResource(({ chain }) => `/posts?by=${chain(user)}`, { injector }),
    );
    expect(posts.status()).toBe('idle');
    url.set('/me');
    expect([posts.status(), app.backend.calls.length]).toEqual(['loading', 1]);
    app.backend.last.fail(500);
    expect(posts.error()).toEqual(
      jasmine.objectContaining({ code: 305, name: 'ResourceDependencyError', cause: user.error() }),
    );

    user.reload();
    app.backend.last.reply(7);
    await settle();
    expect(app.backend.last.request.url).toBe('/posts?by=7');
  });

  it("takes one of Angular's", async () => {
    const app = createApp();
    app.backend.respond = (call) => call.reply(call.request.url);
    const id = resource({ loader: async () => 7, injector: app.injector });
    const post = mountWith(app, (injector) =>
      cachedResource(({ chain }) => `/posts/${chain(id)}`, { injector }),
    );
    expect(post.status()).toBe('loading');
    await settle();
    expect(post.value()).toBe('/posts/7');
  });

  it("understands the statuses that Angular 22's request functions throw", () => {
    class ResourceParamsStatus extends Error {
      static IDLE = new ResourceParamsStatus();
      static LOADING = new ResourceParamsStatus();
    }
    const app = createApp();
    const statusAfter = (thrown: unknown) =>
      mount(app, () => {
        throw thrown;
      }).status();
    const thrown = [
      ResourceParamsStatus.IDLE,
      ResourceParamsStatus.LOADING,
      new Error(),
      undefined,
    ];
    expect(thrown.map(statusAfter)).toEqual(['idle', 'loading', 'error', 'error']);
  });
});
