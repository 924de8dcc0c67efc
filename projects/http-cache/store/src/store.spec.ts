import { TestBed } from '@angular/core/testing';
import fixture from '../../test/fixtures/store-format-1.json';
import { cookieDriver } from '../../test/recipes/cookie-driver';
import { afterThisSpec, uniqueName } from '../../test/storage-tools';
import { storeSite } from '../../test/store-tools';
import { fakeClock } from '../../test/time';
import { defineStore } from './define-store';

const defaults = { theme: 'light', count: 0, list: [] as unknown[], token: null as string | null };

for (const kind of ['indexedDb', 'localStorage', 'async'] as const) {
  describe(`a store on ${kind} storage`, () => {
    let site: ReturnType<typeof storeSite>;
    const open = () => site.open({ defaults });
    beforeEach(() => (site = storeSite(kind)));

    it('gives defaults until values are set, and again once they are deleted', async () => {
      const store = open();
      expect([await store.get('theme'), await store.has('theme')]).toEqual(['light', false]);
      await store.set('theme', 'dark');
      await store.set('count', 1);
      expect([await store.get('theme'), await store.has('theme')]).toEqual(['dark', true]);
      expect(await store.keys()).toEqual(['count', 'theme']);
      await store.delete('theme');
      expect([await store.get('theme'), await store.keys()]).toEqual(['light', ['count']]);
      expect(store.durable()).toBeTrue();
    });

    it('keeps every kind of JSON value through a reload', async () => {
      const options = { defaults: { any: 'default' as unknown } };
      const proto = JSON.parse('{"__proto__":{"a":1}}');
      for (const value of [null, undefined, 0, false, '', 'a\n日本\ud800', [], proto]) {
        await site.open(options).set('any', value);
        expect(await site.open(options).get('any')).toEqual(value);
      }
    });

    it('applies operations in the order of the calls', async () => {
      const store = open();
      store.set('count', 1);
      const first = store.get('count');
      store.set('theme', 'dark');
      store.clear();
      store.set('count', 2);
      expect(await Promise.all([first, store.get('count'), store.keys()])).toEqual([
        1,
        2,
        ['count'],
      ]);
    });

    it('shares no object with its callers', async () => {
      const store = open();
      (await store.get('list')).push('into the default');
      expect(await store.get('list')).toEqual([]);
      const list = [1];
      const write = store.set('list', list);
      list.push(2);
      await write;
      (await store.get('list')).push(3);
      expect(await store.get('list')).toEqual([1]);
    });

    it('never collides with a store of another name', async () => {
      const named = (suffix: string) => site.open({ name: site.name + suffix, defaults } as never);
      const suffixes = ['', ':', ':a', '":a', 'a'];
      const stores = suffixes.map(named) as ReturnType<typeof open>[];
      afterThisSpec(() => Promise.all(stores.map((store) => store.clear())));
      for (const [index, store] of stores.entries()) await store.set('count', index);
      await stores[0].clear();
      expect(await stores[0].keys()).toEqual([]);
      expect(await Promise.all(stores.map((store) => store.get('count')))).toEqual([0, 1, 2, 3, 4]);
    });

    it('loses neither of two keys that two tabs write at once', async () => {
      await Promise.all([open().set('theme', 'dark'), open().set('count', 7)]);
      expect([await open().get('theme'), await open().get('count')]).toEqual(['dark', 7]);
    });

    it('ends a value after its ttl, however often it is read', async () => {
      const clock = fakeClock();
      await open().set('token', 'abc', { ttl: 1000 });
      clock.advance(999);
      expect(await open().get('token')).toBe('abc');
      clock.advance(1);
      expect([await open().keys(), await open().get('token')]).toEqual([[], null]);
    });

    it('extends an idle value with each get, and not with has', async () => {
      const clock = fakeClock();
      await open().set('token', 'abc', { idle: 1000 });
      for (let read = 0; read < 3; read++) {
        clock.advance(999);
        expect(await open().get('token')).toBe('abc');
      }
      clock.advance(999);
      expect(await open().has('token')).toBeTrue();
      clock.advance(1);
      expect(await open().has('token')).toBeFalse();
    });

    it('does not undo the write of another tab when it extends an idle value', async () => {
      const [a, b] = [open(), open()];
      await a.set('token', 'old', { idle: 60_000 });
      await Promise.all([a.get('token'), b.set('token', 'new')]);
      expect(await a.get('token')).toBe('new');
    });

    it('gives a one-use value to exactly one reader among several tabs', async () => {
      const tabs = [open(), open(), open()];
      await tabs[0].set('token', 'once', { oneUse: true });
      expect(await tabs[1].has('token')).toBeTrue();
      const answers = await Promise.all([...tabs, ...tabs].map((tab) => tab.get('token')));
      expect(answers.filter((answer) => answer !== null)).toEqual(['once']);
    });
  });
}

describe('a store', () => {
  it('is one instance per application, and needs no provider', () => {
    const token = defineStore({ name: uniqueName(), defaults, storage: 'memory' });
    expect(TestBed.inject(token)).toBe(TestBed.inject(token));
  });

  it('writes to IndexedDB by default, with strict durability', async () => {
    const transaction = spyOn(IDBDatabase.prototype, 'transaction').and.callThrough();
    const store = TestBed.inject(defineStore({ name: uniqueName(), defaults }));
    await store.set('count', 1);
    const { db, mode, durability } = transaction.calls.mostRecent().returnValue;
    expect([db.name, mode, durability]).toEqual(['ngx-http-cache-store', 'readwrite', 'strict']);
    await store.clear();
  });

  it('takes any key where the defaults are a dictionary', async () => {
    const store = storeSite().open({ defaults: {} as Record<string, string | undefined> });
    const keys = ['', '__proto__', 'constructor'];
    for (const key of keys) {
      expect(await store.get(key)).toBeUndefined();
      await store.set(key, `of ${key}`);
      expect(await store.get(key)).toBe(`of ${key}`);
    }
    expect(await store.keys()).toEqual(keys);
  });

  it('removes a record that has ended, and takes 0 and Infinity as lifetimes', async () => {
    const site = storeSite();
    const store = site.open({ defaults });
    await store.set('token', 'gone', { ttl: 0 });
    await store.set('theme', 'dark', { ttl: Infinity, idle: Infinity });
    expect(await store.keys()).toEqual(['theme']);
    expect(Object.keys(site.dump())).toHaveSize(1);
  });

  it('works on the cookie driver of the documentation', async () => {
    const site = storeSite();
    const open = () => site.open({ defaults, storage: cookieDriver });
    await open().set('theme', 'a; b=c');
    // As a browser drops a cookie that is too large. WebKitGTK has no such limit to provoke.
    const dropping = spyOnProperty(Document.prototype, 'cookie', 'set');
    await expectAsync(open().set('theme', 'x'.repeat(5000))).toBeRejectedWithError(/refused/);
    dropping.and.callThrough();
    expect(open().signal('theme')()).toBe('a; b=c');
    await open().clear();
    expect(document.cookie).not.toContain(site.name);
  });

  describe('in format 1', () => {
    it('reads the records of the fixture', async () => {
      const clock = fakeClock(fixture.now);
      const site = storeSite();
      for (const [key, text] of Object.entries(fixture.plain)) site.driver.set(key, text);
      const store = TestBed.inject(
        defineStore({ name: 'fixture', defaults, storage: () => site.driver }),
      );
      const all = () => Promise.all(Object.keys(defaults).map((key) => store.get(key as never)));
      expect<unknown>(await all()).toEqual(['dark', 3, [1, 2], 'once']);
      clock.advance(1000);
      expect<unknown>(await all()).toEqual(['dark', 0, [], null]);
    });

    it('writes the records of the fixture', async () => {
      fakeClock(fixture.now);
      const site = storeSite();
      const store = TestBed.inject(
        defineStore({ name: 'fixture', defaults, storage: () => site.driver }),
      );
      await store.set('theme', 'dark');
      await store.set('list', [1, 2], { ttl: 1000 });
      await store.set('count', 3, { idle: 500 });
      await store.set('token', 'once', { oneUse: true });
      expect(site.dump()).toEqual(fixture.plain);
    });
  });
});
