import {
  HttpContext,
  HttpContextToken,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import {
  Component,
  computed,
  createComponent,
  EnvironmentInjector,
  input,
  signal,
} from '@angular/core';
import { cacheInterceptor, withCache } from 'ngx-http-cache';
import { EMPTY, map } from 'rxjs';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { cachedResource, type CachedResourceOptions } from './public-api';

describe('cachedResource', () => {
  it('loads, then resolves', () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    expect(todos.snapshot()).toEqual({ status: 'loading', value: undefined });
    expect([todos.isLoading(), todos.hasValue(), todos.isRefreshing()]).toEqual([
      true,
      false,
      false,
    ]);

    app.backend.last.reply(['a']);
    expect(todos.snapshot()).toEqual({ status: 'resolved', value: ['a'] });
    expect([todos.isLoading(), todos.hasValue(), todos.isStale()]).toEqual([false, true, false]);
  });

  it('shows a memory hit on first render, with a required input in its URL', () => {
    const rendered: string[] = [];
    @Component({ template: '{{ note(todo.status()) }}{{ todo.value() }}' })
    class Todo {
      readonly id = input.required<number>();
      readonly todo = cachedResource(() => `/todos/${this.id()}`);
      note = (status: string) => void rendered.push(status);
    }
    const app = createApp();
    void app.manager.set('/todos/7', 'milk');

    const todo = createComponent(Todo, {
      environmentInjector: app.injector as EnvironmentInjector,
    });
    todo.setInput('id', 7);
    todo.changeDetectorRef.detectChanges();
    expect(todo.location.nativeElement.textContent).toBe('milk');
    expect(new Set(rendered)).toEqual(new Set(['resolved']));
    expect(app.backend.calls).toEqual([]);
    todo.destroy();
  });

  it('is idle without a request, and aborts the one that it had', async () => {
    const app = createApp();
    const url = signal<string | undefined>(undefined);
    const todos = mount(app, url, { defaultValue: [] });
    expect(todos.snapshot()).toEqual({ status: 'idle', value: [] });
    expect(todos.reload()).toBeFalse();

    url.set('/todos');
    await settle();
    url.set(undefined);
    await settle();
    expect(app.backend.last.isAborted).toBeTrue();
    expect(todos.status()).toBe('idle');
  });

  it('never pairs a new request with the old value, even before effects run', () => {
    const app = createApp();
    const page = signal(1);
    const todos = mount(app, () => `/todos?page=${page()}`);
    app.backend.last.reply('one');
    page.set(2);
    expect(todos.snapshot()).toEqual({ status: 'loading', value: undefined });
    page.set(1);
    expect(todos.snapshot()).toEqual({ status: 'resolved', value: 'one' });
  });

  it('keeps the previous value while the next loads, but not once that fails', async () => {
    const app = createApp();
    const page = signal(1);
    const todos = mount(app, () => `/todos?page=${page()}`, { keepPreviousValue: true });
    app.backend.last.reply('one');
    for (const next of [2, 3]) {
      page.set(next);
      await settle();
      expect(todos.snapshot()).toEqual({ status: 'loading', value: 'one' });
      expect(todos.isStale()).toBeTrue();
    }
    app.backend.last.fail(500);
    expect([todos.status(), todos.hasValue()]).toEqual(['error', false]);
  });

  it('reports a failure as httpResource does, and recovers on reload', () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    app.backend.last.fail(500);
    expect(todos.status()).toBe('error');
    expect(todos.error()).toEqual(jasmine.objectContaining({ status: 500 }));
    expect(todos.value).toThrowError(/NHC302/);

    todos.reload();
    expect([todos.status(), todos.error()]).toEqual(['reloading', undefined]);
    app.backend.last.reply(null);
    expect([todos.hasValue(), todos.value()]).toEqual([true, null]);
  });

  it('reloads a fresh entry from the network, and shows it meanwhile', () => {
    const app = createApp();
    const todos = mount(app, '/todos');
    app.backend.last.reply(1);
    expect(todos.reload()).toBeTrue();
    expect(todos.snapshot()).toEqual({ status: 'reloading', value: 1 });
    expect(todos.isRefreshing()).toBeTrue();
    app.backend.last.reply(2);
    expect([todos.value(), app.manager.peek('/todos')?.body]).toEqual([2, 2]);
  });

  it('sends all parts of a request, whose own cache options win', async () => {
    const app = createApp();
    const [a, b] = [new HttpContextToken(() => 0), new HttpContextToken(() => 0)];
    const context = withCache({ key: 'search', ttl: undefined }).set(a, 1);
    const request = { url: '/s', method: 'POST', body: 'x', params: { q: 1 }, headers: { h: 'v' } };
    mount(app, () => ({ ...request, priority: 'low', context }), {
      key: 'other',
      responseType: 'text',
      context: new HttpContext().set(b, 2),
    });
    const sent = app.backend.last.request;
    expect(sent).toEqual(
      jasmine.objectContaining({
        method: 'POST',
        urlWithParams: '/s?q=1',
        body: 'x',
        priority: 'low',
      }),
    );
    expect([sent.headers.get('h'), sent.context.get(a), sent.context.get(b)]).toEqual(['v', 1, 2]);
    app.backend.last.reply('found');
    expect(await app.manager.keys()).toEqual(['search']);
  });

  it('shares an entry with plain requests, behind interceptors that reshape both ways', async () => {
    const api: HttpInterceptorFn = (request, next) =>
      next(request.clone({ url: `/v2${request.url}`, setHeaders: { Accept: 'a/b' } })).pipe(
        map((event) =>
          event instanceof HttpResponse ? event.clone({ body: [event.body] }) : event,
        ),
      );
    const app = createApp({ interceptors: [api, cacheInterceptor] });
    app.backend.count();
    app.get('/todos');
    const todos = mount(app, '/todos');
    expect(todos.value()).toEqual([1]);
    void app.manager.set('/v2/todos', 'set');
    await settle();
    expect([todos.value(), app.backend.calls.length]).toEqual([['set'], 1]);
  });

  it('gives each resource its own body', () => {
    const app = createApp();
    const [one, two] = [mount<string[]>(app, '/todos'), mount(app, '/todos')];
    app.backend.last.reply(['a']);
    one.value()!.push('b');
    expect([two.value(), app.manager.peek('/todos')?.body]).toEqual([['a'], ['a']]);
  });

  it('parses bodies, and notifies nobody of an equal value', () => {
    const app = createApp();
    app.backend.count();
    const todos = mount(app, '/todos', { parse: (n) => ({ n }), equal: () => true });
    const reads = jasmine.createSpy().and.callFake(todos.value);
    const derived = computed(reads);
    derived();
    todos.reload();
    expect(derived()).toEqual({ n: 1 });
    expect(reads).toHaveBeenCalledTimes(1);
  });

  it('turns what the request function or parse throws into its error', () => {
    const app = createApp();
    app.backend.count();
    const error = new Error('no');
    const refuse = () => {
      throw error;
    };
    expect(mount(app, refuse).snapshot()).toEqual({ status: 'error', error });
    expect(mount(app, '/todos', { parse: refuse }).snapshot()).toEqual({ status: 'error', error });
  });

  it('always asks the network under cache: false', () => {
    const app = createApp();
    app.backend.count();
    const values = [1, 2].map(() => mount(app, '/todos', { cache: false }).value());
    expect(values).toEqual([1, 2]);
  });

  it('does not load for ever when an interceptor swallows the response', () => {
    const app = createApp({ interceptors: [() => EMPTY, cacheInterceptor] });
    expect(mount(app, '/todos').error()?.message).toContain('NHC303');
  });

  it('works without cacheInterceptor, and says what is missing', () => {
    const warn = spyOn(console, 'warn');
    const app = createApp({ interceptors: [] });
    app.backend.count();
    expect(mount(app, '/todos').value()).toBe(1);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringMatching(/NHC304.*cacheInterceptor/));
  });

  it('refuses wrong options and writes, naming them', () => {
    const app = createApp();
    const wrong = { refreshInterval: 0, refreshOnFocus: 'yes', mode: 'stateManagement', ttl: -1 };
    for (const [name, value] of Object.entries(wrong)) {
      const options = { [name]: value } as CachedResourceOptions<unknown>;
      expect(() => mount(app, '/todos', options)).toThrowError(new RegExp(`NHC\\d01.*${name}`));
    }
    for (const method of ['delete', 'PROPFIND']) {
      const write = mount(app, () => ({ url: '/todos/1', method }));
      expect(write.error()?.message).toMatch(/NHC301.*method/);
    }
    expect(app.backend.calls).toEqual([]);
  });
});
