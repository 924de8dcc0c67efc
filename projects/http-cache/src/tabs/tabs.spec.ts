import { withTabSync } from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { ScriptedDriver } from '../../test/scripted-driver';
import {
  createSite,
  custom,
  CUSTOM,
  ENCRYPTED,
  INDEXED_DB,
  LOCAL,
  SESSION,
} from '../../test/storages';
import { fakeClock, messagesDelivered, passTime, until } from '../../test/time';

const hears = (tab: App, type: string, count = 1) =>
  until(() => tab.events.filter((event) => event.type === type).length >= count);

/** Waits until each tab has stored what it was storing, and the others have heard of it. */
async function settled(...tabs: App[]) {
  for (const tab of tabs) {
    await tab.storageSettled();
    await messagesDelivered();
  }
}

function syncedMemory() {
  const backend = new FakeBackend().count();
  const config = { namespace: `spec-${Math.random()}` };
  return { backend, open: () => createApp({ backend, config, features: [withTabSync()] }) };
}

const sites = {
  ...Object.fromEntries(
    [LOCAL, INDEXED_DB, ENCRYPTED, CUSTOM].map((kind) => [kind.name, () => createSite(kind)]),
  ),
  'memory under withTabSync': syncedMemory,
};

for (const [name, createTabs] of Object.entries(sites)) {
  describe(`tabs that share ${name}`, () => {
    async function twoTabs() {
      const site = createTabs();
      const [a, b] = [site.open(), site.open()];
      await a.body('/a', { bucket: 'b' });
      await hears(b, 'set');
      expect(await b.body('/a')).toBe(1);
      return { a, b, backend: site.backend };
    }

    const targets = {
      key: '/a',
      bucket: { bucket: 'b' },
      pattern: /a$/,
      predicate: (key) => key === '/a',
    };
    for (const [kind, target] of Object.entries(targets)) {
      it(`hear of a delete by ${kind}`, async () => {
        const { a, b } = await twoTabs();
        await a.manager.delete(target);
        await hears(b, 'delete');
        expect(await b.body('/a')).toBe(2);
      });
    }

    it('hear of a newer response and of a set, with no request of their own', async () => {
      const { a, b, backend } = await twoTabs();
      await a.body('/a', { policy: 'network-only' });
      await hears(b, 'set', 2);
      expect(b.manager.peek('/a')?.body).toBe(2);
      await a.manager.set('/a', 'mine');
      await hears(b, 'set', 3);
      expect([await b.body('/a'), backend.calls.length]).toEqual(['mine', 2]);
      expect(b.events.map((event) => event.type)).not.toContain('delete');
    });

    it("do not store a reply that another tab's clear overtook", async () => {
      const { a, b, backend } = await twoTabs();
      backend.respond = undefined;
      b.get('/slow');
      await until(() => backend.open.length);
      await a.manager.clear();
      await hears(b, 'delete', 2);
      backend.last.reply('old');
      await settled(b, a);
      expect([await a.manager.keys(), await b.manager.keys()]).toEqual([[], []]);
    });

    it('do not keep a reply that crossed a delete on its way', async () => {
      const { a, b, backend } = await twoTabs();
      backend.respond = undefined;
      b.get('/slow');
      await until(() => backend.open.length);
      const deletion = a.manager.delete('/slow');
      backend.last.reply('old');
      await deletion;
      await hears(b, 'delete');
      await until(async () => !(await a.manager.has('/slow')) && !(await b.manager.has('/slow')));
      await settled(b, a);
      expect(await a.manager.keys()).toEqual(['/a']);
    });

    it('keep a copy for use offline when their saves cross', async () => {
      const clock = fakeClock();
      const site = createTabs();
      const [a, b] = [site.open(), site.open()];
      site.backend.respond = undefined;
      a.get('/a', { policy: 'network-only' });
      await until(() => site.backend.open.length === 1);
      clock.advance(1);
      b.get('/a', { policy: 'network-only' });
      await until(() => site.backend.open.length === 2);
      for (const call of site.backend.open.reverse()) call.reply('body');
      await settled(a, b, a);

      const reader = name.startsWith('memory') ? a : site.open();
      expect(await reader.body('/a', { policy: 'cache-only' })).toBe('body');
    });

    it('do not trust a reply that crossed an outdating within one millisecond', async () => {
      const { a, b, backend } = await twoTabs();
      fakeClock(Date.now() + 1000);
      backend.respond = undefined;
      void a.manager.revalidate('/a');
      a.get('/a', { policy: 'network-only' });
      void b.manager.revalidate('/a');
      backend.last.reply('old');
      await settled(a, b, a);
      expect([await a.manager.has('/a'), await b.manager.has('/a')]).toEqual([false, false]);
    });

    it('doubt a flight from the time in which the write of a closed tab was uncertain', async () => {
      const { a, b, backend } = await twoTabs();
      backend.respond = undefined;
      a.http.put('/a', 1).subscribe().unsubscribe();
      await settled(a, b);
      a.destroy();
      b.get('/a');
      await until(() => backend.open.length);
      const call = backend.last;
      passTime(5000);
      call.reply('old');
      expect(b.manager.peek('/a')).toBeUndefined();
    });

    it('do not let an older reply replace a newer one', async () => {
      const { a, b, backend } = await twoTabs();
      backend.respond = undefined;
      a.get('/a', { policy: 'network-only' });
      const older = backend.last;
      passTime(5);
      b.get('/a', { policy: 'network-only' });
      backend.last.reply('newer');
      await hears(a, 'set', 2);
      older.reply('older');
      expect([await a.body('/a'), await b.body('/a')]).toEqual(['newer', 'newer']);
    });

    it('catch up after the back/forward cache', async () => {
      const { a, b } = await twoTabs();
      dispatchEvent(new PageTransitionEvent('pagehide', { persisted: true }));
      await a.manager.delete('/a');
      await messagesDelivered();
      dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
      expect(await b.body('/a')).toBe(2);
    });
  });
}

describe('tabs', () => {
  it('keep their evictions to themselves', async () => {
    const site = createSite(LOCAL);
    const [a, b] = [site.open({ config: { maxEntries: 1 } }), site.open()];
    await b.body('/a');
    await a.body('/a');
    await a.body('/b');
    await hears(b, 'set', 2);
    expect(b.manager.stats().entries).toBe(1);
  });

  it('get a newer entry although localStorage still shows them the older', async () => {
    const site = createSite(LOCAL);
    const [a, b] = [site.open(), site.open()];
    await b.body('/a');
    await hears(a, 'set');
    const [name] = await site.names();
    const older = localStorage.getItem(name);

    await a.manager.set('/a', 'newer');
    spyOn(Storage.prototype, 'getItem').and.callThrough().withArgs(name).and.returnValue(older);
    await hears(b, 'set', 2);
    expect([await b.body('/a'), site.backend.calls.length]).toEqual(['newer', 1]);
  });

  it('share nothing through sessionStorage', async () => {
    const site = createSite(SESSION);
    const [a, b] = [site.open(), site.open()];
    await b.body('/a');
    await a.manager.clear();
    await messagesDelivered();
    expect(await b.body('/a')).toBe(1);
  });
});

describe('a tab of an older release', () => {
  it("leaves the newer release's record alone", async () => {
    const site = createSite(LOCAL);
    const old = site.open({ config: { version: 1 } });
    old.get('/a');
    const open = () => site.open({ config: { version: 2 } });
    passTime(2);
    open().get('/a');
    await hears(old, 'set', 2);
    expect(open().get('/a').sources).toEqual(['cache']);
  });
});

describe('withTabSync', () => {
  const overDatabase = () => {
    const site = createSite(INDEXED_DB);
    return { backend: site.backend, open: () => site.open({ features: [withTabSync()] }) };
  };

  for (const [name, createTabs] of Object.entries({
    memory: syncedMemory,
    IndexedDB: overDatabase,
  })) {
    async function oneFetchingTwoWaiting() {
      const { backend, open } = createTabs();
      backend.respond = undefined;
      const tabs = [open(), open(), open()];
      const first = tabs[0].get('/a');
      await until(() => backend.calls.length);
      const others = Promise.all(tabs.slice(1).map((tab) => tab.body('/a')));
      await until(async () => (await navigator.locks.query()).pending!.length === 2);
      return { backend, tabs, first, others };
    }

    it(`lets one tab fetch for three, in ${name}`, async () => {
      const { backend, others } = await oneFetchingTwoWaiting();
      backend.last.reply({ id: 1 });
      expect(await others).toEqual([{ id: 1 }, { id: 1 }]);
      expect(backend.calls.length).toBe(1);
    });

    it(`hands on to the next tab when the first fails, in ${name}`, async () => {
      const { backend, others } = await oneFetchingTwoWaiting();
      backend.count().last.fail();
      expect(await others).toEqual([2, 2]);
    });

    it(`does not make a request wait for one that was invalidated, in ${name}`, async () => {
      const { backend, tabs, others } = await oneFetchingTwoWaiting();
      backend.count();
      await tabs[0].manager.delete('/a');
      expect(await tabs[0].body('/a')).toBeGreaterThan(1);
      expect(await others).not.toContain(1);
    });
  }

  it('waits five seconds at most', async () => {
    const { backend, open } = syncedMemory();
    backend.respond = undefined;
    open().get('/a');
    await until(() => backend.calls.length);
    open().get('/a');
    passTime(4999);
    expect(backend.calls.length).toBe(1);
    passTime(1);
    expect(backend.calls.length).toBe(2);
  });

  it('gives up its locks with its injector', async () => {
    const { backend, open } = syncedMemory();
    const tab = open();
    await tab.body('/a');
    tab.destroy();
    await open().body('/a');
    expect(backend.calls.length).toBe(2);
  });

  it('fetches at once where there are no Web Locks', () => {
    spyOnProperty(Navigator.prototype, 'locks').and.returnValue(undefined as never);
    expect(syncedMemory().open().get('/a').bodies).toEqual([1]);
  });
});

describe('a tab that is reading a slow storage', () => {
  it('finds the entry that another tab saves meanwhile', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    const [a, b] = [site.open(), site.open()];
    await settled(a, b);
    driver.holds = (method) => method === 'get';
    const reader = b.get('/a', { policy: 'cache-only' });
    await until(() => driver.held.length);
    driver.holds = () => false;
    await a.body('/a');
    await until(() => b.events.some(({ type, key }) => type === 'set' && key === '/a'));

    driver.release();
    await until(() => reader.isComplete || reader.error);
    expect(reader.bodies).toEqual([1]);
  });
});

describe('an answer that another tab cannot store', () => {
  it('ends the record before it, which this tab does not write back', async () => {
    const driver = new ScriptedDriver();
    const site = createSite(custom(driver));
    const [a, b] = [site.open(), site.open()];
    await a.body('/a');
    await settled(a, b);

    passTime(10);
    driver.holds = (method) => method === 'set' || method === 'delete';
    await b.body('/a', { policy: 'network-only', ttl: 0 });
    await until(() => driver.held.length >= 2);
    driver.release();
    await settled(a, b);
    await expectAsync(site.open().body('/a', { policy: 'cache-only' })).toBeRejected();
  });
});
