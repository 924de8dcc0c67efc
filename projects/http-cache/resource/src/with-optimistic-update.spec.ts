import {
  type HttpContext,
  HttpErrorResponse,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import fc from 'fast-check';
import { cacheInfo, cacheInterceptor, type CacheOptions, ɵcore as core } from 'ngx-http-cache';
import { defer, map, of, Subject, tap } from 'rxjs';
import { type App, createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { withOptimisticUpdate } from './public-api';

function showTodos(options?: CacheOptions, app = createApp()) {
  const todos = mount<string[]>(app, '/todos', options);
  app.backend.last.reply(['a']);
  return { app, todos };
}

function write(app: App, context: HttpContext) {
  const subscription = app.http.post('/new', 1, { context }).subscribe({ error: () => undefined });
  return Object.assign(app.backend.last, { cancel: () => subscription.unsubscribe() });
}

function add(app: App, todo: string, context?: HttpContext) {
  return write(
    app,
    withOptimisticUpdate<string[]>('/todos', (list) => [...list, todo], context),
  );
}

describe('withOptimisticUpdate', () => {
  it('shows the change at once, to views and plain readers', () => {
    const { app, todos } = showTodos();
    add(app, 'b');
    expect(todos.value()).toEqual(['a', 'b']);
    expect(app.get('/todos').bodies).toEqual([['a', 'b']]);
    expect(app.manager.peek('/todos')?.body).toEqual(['a', 'b']);
  });

  it("tells the app's interceptors that a view's new value is not from the network", () => {
    const sources: string[] = [];
    const log: HttpInterceptorFn = (request, next) =>
      next(request).pipe(
        tap((event) => event instanceof HttpResponse && sources.push(cacheInfo(event).source)),
      );
    const { app } = showTodos({}, createApp({ interceptors: [log, cacheInterceptor] }));
    add(app, 'b');
    expect(sources).toEqual(['network', 'cache']);
  });

  it('changes nothing until the write is subscribed to', () => {
    const { app, todos } = showTodos();
    app.http.post('/new', 1, { context: withOptimisticUpdate('/todos', () => ['b']) });
    expect(todos.value()).toEqual(['a']);
  });

  it('takes it back, with no request, when the write is refused', async () => {
    const { app, todos } = showTodos();
    add(app, 'b').fail(422);
    expect([todos.value(), app.get('/todos').bodies]).toEqual([['a'], [['a']]]);
    await settle();
    expect(app.backend.calls.length).toBe(2);
  });

  for (const ending of ['fail', 'cancel'] as const) {
    it(`takes it back and asks the server, which may have it, after a ${ending}`, async () => {
      const { app, todos } = showTodos();
      add(app, 'b')[ending]();
      await settle();
      expect([todos.value(), app.backend.calls.length]).toEqual([['a'], 3]);
      app.backend.last.reply(['a', 'B']);
      expect(todos.value()).toEqual(['a', 'B']);
    });
  }

  it("goes from the update to the server's version, with no flash of the old one", async () => {
    const { app, todos } = showTodos();
    add(app, 'b').reply(null);
    await settle();
    expect([todos.value(), app.backend.calls.length]).toEqual([['a', 'b'], 3]);
    app.backend.last.reply(['a', 'B']);
    expect(todos.value()).toEqual(['a', 'B']);
  });

  it('counts a 2xx with a body that does not parse as a success', () => {
    const { app, todos } = showTodos();
    add(app, 'b').subscriber.error(new HttpErrorResponse({ status: 201 }));
    expect(todos.value()).toEqual(['a', 'b']);
  });

  it('stays on top of an answer that arrives meanwhile, and never enters it', () => {
    const { app, todos } = showTodos();
    const call = add(app, 'b');
    todos.reload();
    app.backend.last.reply(['z']);
    expect(todos.value()).toEqual(['z', 'b']);
    call.fail(422);
    expect([todos.value(), app.get('/todos').bodies]).toEqual([['z'], [['z']]]);
  });

  it('takes overlapping updates back independently, with or without an entry', async () => {
    const endings = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
    const fates = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
    const property = fc.asyncProperty(
      endings,
      fates,
      fc.constantFrom(0, 9e6),
      async (order, succeeds, ttl) => {
        const { app, todos } = showTodos({ ttl });
        let expected = ['a', '0', '1', '2', '3'];
        const calls = expected.slice(1).map((todo) => add(app, todo));
        for (const index of order) {
          if (succeeds[index]) calls[index].reply(null);
          else calls[index].fail(500);
          expected = expected.filter((todo) => succeeds[index] || todo !== `${index}`);
          await Promise.resolve();
          expect(todos.value()).toEqual(expected);
        }
        app.destroy();
      },
    );
    await fc.assert(property, { seed: 8, numRuns: 60 });
  });

  it('lets an update change its argument, even where bodies are shared', () => {
    const { app, todos } = showTodos({ copy: false });
    const push = (list: string[]) => (list.push('b'), list);
    const call = write(app, withOptimisticUpdate('/todos', push));
    expect(todos.value()).toEqual(['a', 'b']);
    call.fail();
    expect(todos.value()).toEqual(['a']);
  });

  it('skips and reports an update that throws, and still sends the write', () => {
    const { app, todos } = showTodos();
    const error = new Error('no');
    const call = write(
      app,
      withOptimisticUpdate('/todos', jasmine.createSpy().and.throwError(error)),
    );
    add(app, 'b');
    expect([todos.value(), call.request.method]).toEqual([['a', 'b'], 'POST']);
    expect(app.errors()).toContain(error);
  });

  it('updates several targets from one write', () => {
    const { app, todos } = showTodos({ bucket: 'lists' });
    void app.manager.set('/count', 1);
    const count = withOptimisticUpdate<number>('/count', (n) => n + 1);
    write(
      app,
      withOptimisticUpdate({ bucket: 'lists' }, () => ['x'], count),
    );
    expect([todos.value(), app.get('/count').bodies]).toEqual([['x'], [2]]);
  });

  it('applies to the body as cached, beneath the interceptors that reshape it', () => {
    const shout: HttpInterceptorFn = (request, next) =>
      next(request).pipe(
        map((event) =>
          event instanceof HttpResponse ? event.clone({ body: [`${event.body}!`] }) : event,
        ),
      );
    const { app, todos } = showTodos({}, createApp({ interceptors: [shout, cacheInterceptor] }));
    add(app, 'b');
    expect(todos.value()).toEqual(['a,b!']);
  });

  describe('of a queued write', () => {
    function queue() {
      const { app, todos } = showTodos();
      const outcome = new Subject<'delivered' | 'dropped'>();
      const outbox = (request) =>
        defer(() => {
          core.marksOf(request.context).onOutbox!(outcome);
          return of(new HttpResponse({ status: 202 }));
        });
      add(app, 'b', core.withMarks(undefined, { interceptors: [outbox] }));
      expect(todos.value()).toEqual(['a', 'b']);
      return { app, todos, outcome };
    }

    it('stays until the write is dropped', () => {
      const { todos, outcome } = queue();
      outcome.next('dropped');
      expect(todos.value()).toEqual(['a']);
    });

    it("stays until the write is delivered, and the server's version has come", async () => {
      const { app, todos, outcome } = queue();
      outcome.next('delivered');
      await settle();
      expect(todos.value()).toEqual(['a', 'b']);
      app.backend.last.reply(['a', 'B']);
      expect(todos.value()).toEqual(['a', 'B']);
    });
  });

  it('refuses an update that is no function', () => {
    expect(() => withOptimisticUpdate('/todos', [] as never)).toThrowError(/NHC301.*update/);
  });
});
