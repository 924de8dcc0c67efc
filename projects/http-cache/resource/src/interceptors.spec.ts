import type { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { cacheInterceptor, CacheManager, withCache } from 'ngx-http-cache';
import { delay, from, switchMap, tap } from 'rxjs';
import { type App, createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { fakeClock, pause, until } from '../../test/time';
import { withOptimisticUpdate } from './public-api';

const behind = (interceptor: HttpInterceptorFn) =>
  createApp({ interceptors: [interceptor, cacheInterceptor] });

describe('a cachedResource behind an interceptor', () => {
  it('reloads and follows its entry where that has a withCache of its own', async () => {
    const app = behind((request, next) =>
      next(request.clone({ context: withCache({ key: 'todos', context: request.context }) })),
    );
    app.backend.count();
    const todos = mount(app, '/todos');
    todos.reload();
    expect(todos.value()).toBe(2);

    await app.manager.delete('todos');
    await settle();
    expect(todos.value()).toBe(3);
  });

  it('shows and takes back an update where that waits both ways', async () => {
    const app = behind((request, next) =>
      from(pause()).pipe(
        switchMap(() => next(request)),
        delay(0),
      ),
    );
    void app.manager.set('/todos', 'real');
    const todos = mount(app, '/todos');
    await until(todos.hasValue);
    const context = withOptimisticUpdate('/todos', () => 'hoped');
    app.http.put('/new', 1, { context }).subscribe({ error: () => undefined });
    await until(() => todos.value() === 'hoped');
    app.backend.last.fail(500);
    await until(() => todos.value() !== 'hoped');
    expect(todos.value()).toBe('real');
  });

  for (const isLate of [false, true]) {
    describe(`that answers a 401 with clear()${isLate ? ' a moment later' : ''}`, () => {
      const logOut: HttpInterceptorFn = (request, next) => {
        const manager = inject(CacheManager);
        const clear = () => void manager.clear();
        return next(request).pipe(tap({ error: () => (isLate ? queueMicrotask(clear) : clear()) }));
      };

      async function refuseAll({ backend }: App) {
        while (backend.open.length && backend.calls.length < 50) {
          backend.open[0].fail(401);
          await settle();
        }
      }

      it('comes to rest on the error, and loads again at a later login', async () => {
        const clock = fakeClock();
        const app = behind(logOut);
        const views = ['/me', '/inbox', '/todos'].map((url) => mount(app, url));
        await refuseAll(app);
        expect(app.backend.open).toEqual([]);
        expect(views.map((view) => view.status())).toEqual(['error', 'error', 'error']);

        clock.advance(2000);
        app.backend.respond = (call) => call.reply('welcome');
        await app.manager.clear();
        await settle();
        expect(views.map((view) => view.value())).toEqual(['welcome', 'welcome', 'welcome']);
      });
    });
  }
});
