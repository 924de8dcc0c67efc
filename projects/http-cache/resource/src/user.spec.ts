import type { HttpInterceptorFn } from '@angular/common/http';
import { signal } from '@angular/core';
import { cacheInterceptor } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { withOptimisticUpdate } from './public-api';

const keepPreviousValue = true;
const LOADING = { status: 'loading', value: undefined } as const;

function createAppWithToken(token: () => string) {
  const auth: HttpInterceptorFn = (request, next) =>
    next(request.clone({ setHeaders: { Authorization: token() } }));
  return createApp({ interceptors: [auth, cacheInterceptor] });
}

describe('live data and a change of user', () => {
  it('drops the value the moment that a scope signal changes', () => {
    const user = signal('A');
    const app = createApp({ config: { scope: user } });
    const me = mount(app, '/me', { keepPreviousValue });
    app.backend.last.reply('of A');
    user.set('B');
    expect(me.snapshot()).toEqual(LOADING);
    app.backend.last.reply('of B');
    expect([me.value(), app.backend.calls.length]).toEqual(['of B', 2]);
  });

  it('notices a scope that is no signal at the next request of anyone', () => {
    let user = 'A';
    const app = createApp({ config: { scope: () => user } });
    const me = mount(app, '/me', { keepPreviousValue });
    app.backend.last.reply('of A');
    user = 'B';
    app.get('/other');
    expect(me.snapshot()).toEqual(LOADING);
  });

  it('does not show a reply that was asked for by the earlier user', () => {
    let user = 'A';
    const app = createApp({ config: { scope: () => user } });
    const me = mount(app, '/me');
    user = 'B';
    app.backend.last.reply('of A');
    expect(me.snapshot()).toEqual(LOADING);
    app.backend.last.reply('of B');
    expect(me.value()).toBe('of B');
  });

  it('keeps no previous value across a change of Authorization', () => {
    let token = 'A';
    const app = createAppWithToken(() => token);
    const page = signal(1);
    const paged = mount(app, () => `/todos?page=${page()}`, { keepPreviousValue });
    const reloaded = mount(app, '/me');
    app.backend.open.forEach((call) => call.reply('of A'));
    token = 'B';
    page.set(2);
    reloaded.reload();
    expect([paged.value(), reloaded.value()]).toEqual([undefined, undefined]);
  });

  it('drops the value on clear(), which may be a logout', async () => {
    const app = createApp();
    const me = mount(app, '/me', { keepPreviousValue });
    app.backend.last.reply('of A');
    void app.manager.clear();
    expect(me.snapshot()).toEqual(LOADING);
    await settle();
    app.backend.last.fail();
    expect(me.hasValue()).toBeFalse();
  });

  it('keeps the value when a write invalidates everything', async () => {
    const app = createApp({ config: { invalidateOnMutation: 'all' } });
    const me = mount(app, '/me');
    app.backend.last.reply('old');
    app.http.post('/other', 1).subscribe();
    app.backend.last.reply(null);
    await settle();
    expect([me.value(), me.isRefreshing()]).toEqual(['old', true]);
  });

  describe("shows nobody another's optimistic update", () => {
    let user: string;
    const cases = {
      scope: () => createApp({ config: { scope: () => user } }),
      Authorization: () => createAppWithToken(() => user),
      'clear()': () => createApp(),
    };
    for (const [name, create] of Object.entries(cases)) {
      it(`by ${name}`, () => {
        user = 'A';
        const app = create();
        app.http
          .put('/name', 1, { context: withOptimisticUpdate('/me', () => 'by A') })
          .subscribe();
        app.backend.count();
        expect(app.get('/me').bodies).toEqual(['by A']);
        user = 'B';
        if (name === 'clear()') void app.manager.clear();
        expect(app.get('/me').bodies).toEqual([3]);
      });
    }
  });
});
