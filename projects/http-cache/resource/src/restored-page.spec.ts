import type { HttpInterceptorFn } from '@angular/common/http';
import { cacheInterceptor } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount } from '../../test/mount';

const turn = (type: string) => dispatchEvent(new PageTransitionEvent(type, { persisted: true }));

describe('a view on a page that returns from the back/forward cache', () => {
  let user: string;
  const auth: HttpInterceptorFn = (request, next) =>
    next(request.clone({ setHeaders: { Authorization: user } }));
  const cases = {
    scope: () => createApp({ config: { scope: () => user } }),
    Authorization: () => createApp({ interceptors: [auth, cacheInterceptor] }),
  };
  for (const [name, create] of Object.entries(cases)) {
    it(`keeps its value for the same user, and drops it at once for another: ${name}`, () => {
      user = 'A';
      const app = create();
      const me = mount(app, '/me');
      app.backend.last.reply({ name: 'A' });
      const shown = me.value();
      turn('pageshow');
      expect([me.value() === shown, app.backend.calls.length]).toEqual([true, 1]);

      user = 'B';
      turn('pageshow');
      expect(me.snapshot()).toEqual({ status: 'loading', value: undefined });
    });
  }
});
