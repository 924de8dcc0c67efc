import type { HttpInterceptorFn } from '@angular/common/http';
import { cacheInterceptor, type CacheManager } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { createSite, INDEXED_DB, LOCAL } from '../../test/storages';
import { messagesDelivered, until } from '../../test/time';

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

for (const kind of [LOCAL, INDEXED_DB]) {
  describe(`views on a page that returns to a shared storage: ${kind.name}`, () => {
    /** Shows two URLs, and has another tab act while the page hears nothing. */
    async function returnAfter(act: (manager: CacheManager) => unknown) {
      const site = createSite(kind);
      const page = site.open();
      const views = ['/a', '/b'].map((url) => mount(page, url));
      await until(() => views.every((view) => view.hasValue()));
      await site.holds(2);
      const before = views.map((view) => view.value());
      site.backend.respond = undefined;

      turn('pagehide');
      const other = site.open();
      await act(other.manager);
      await other.storageSettled();
      other.destroy();
      await messagesDelivered();
      turn('pageshow');
      await page.storageSettled();
      await settle();
      return { site, views, before, values: () => views.map((view) => view.value()) };
    }

    it('keep their values, and ask for nothing', async () => {
      const { site, before, values } = await returnAfter(() => undefined);
      expect([values(), site.backend.open]).toEqual([before, []]);
    });

    it('refresh only what was invalidated meanwhile', async () => {
      const { site, views, before, values } = await returnAfter((manager) => manager.delete('/a'));
      await until(() => site.backend.open.length);
      expect([values(), views.map((view) => view.isRefreshing())]).toEqual([before, [true, false]]);
    });

    it('show what was set meanwhile', async () => {
      const { views } = await returnAfter((manager) => manager.set('/a', 'set'));
      await until(() => views[0].value() === 'set');
      expect(views[1].isStale()).toBeFalse();
    });

    it('drop their values after a logout', async () => {
      const { values } = await returnAfter((manager) => manager.clear());
      expect(values()).toEqual([undefined, undefined]);
    });
  });
}
