import { TestBed } from '@angular/core/testing';
import { aesGcm } from 'ngx-http-cache/storage';
import { deferred, uniqueName } from '../../test/storage-tools';
import { storeSite } from '../../test/store-tools';
import { blockPage, freezePage, pause, until } from '../../test/time';
import { defineStore } from './define-store';

const defaults = { count: 0, other: 0 };

describe('a store in a page that stops', () => {
  it('stays durable and unlocked through a long first render', async () => {
    const site = storeSite('indexedDb');
    const encryption = aesGcm({ secret: () => secret, iterations: 1 });
    const secret = pause().then(() => 'a secret');
    const store = site.open({ defaults, encryption });
    const write = store.set('count', 1);
    for (let task = 0; task < 5; task++) {
      blockPage(60_000);
      await pause();
    }
    await write;
    expect([await store.get('count'), store.durable()]).toEqual([1, true]);
  });

  it('shows on waking what changed, and stores no load from before', async () => {
    const site = storeSite('async');
    const store = site.open({ defaults });
    const count = store.signal('count');
    const loading = deferred<number>();
    const loaded = store.getOrLoad('other', () => loading.promise);
    await store.has('count');
    const resume = freezePage();
    await site.open({ defaults }).set('count', 5);
    resume();
    await until(() => count() === 5);
    loading.resolve(1);
    expect([await loaded, await store.has('other')]).toEqual([1, false]);
  });

  it('starts an update over if its lock was taken between the read and the write', async () => {
    const site = storeSite('async');
    const store = site.open({ defaults });
    await store.set('count', 1);
    const lock = `ngx-http-cache-store:"${site.name}"`;
    const { get } = site.driver;
    let reads = 0;
    site.driver.get = async (key: string) => {
      const value = await get(key);
      // The signal's first read, the update's, and then the one under the lock.
      if (++reads === 3) {
        await navigator.locks.request(lock, { steal: true }, () =>
          site.plant('count', '{"format":1,"key":"count","version":1,"value":10}'),
        );
        await navigator.locks.query();
      }
      return value as string;
    };
    store.signal('count').update((count) => count + 1);
    expect(await store.get('count')).toBe(11);
  });
});

describe('a store with a record that its storage cannot read', () => {
  for (const encryption of [undefined, aesGcm({ secret: 'a secret', iterations: 1 })]) {
    it(`serves the rest and lets it be replaced, ${encryption ? 'encrypted' : 'plain'}`, async () => {
      const site = storeSite('async');
      const store = site.open({ defaults, encryption });
      await store.set('count', 1);
      const [[name, lost]] = Object.entries(site.dump());
      await store.set('other', 2);
      const { get } = site.driver;
      const gone = new DOMException('Gone.', 'NotReadableError');
      site.driver.get = (key: string) =>
        (key === name && site.dump()[key] === lost ? Promise.reject(gone) : get(key)) as never;

      await expectAsync(store.get('count')).toBeRejectedWith(gone);
      expect(await store.keys()).toContain('other');
      await store.set('count', 3);
      expect([await store.get('count'), await store.get('other')]).toEqual([3, 2]);
    });
  }
});

describe('the options of a store', () => {
  it('take null for not given', async () => {
    const absent = { encryption: null, version: null, migrations: null, schemas: null };
    const token = defineStore({
      name: uniqueName(),
      defaults,
      storage: null,
      codecs: null,
      ...absent,
    });
    const store = TestBed.inject(token);
    await store.set('count', 1, { ttl: null, idle: null, oneUse: null } as never);
    await store.set('other', 2);
    const count: number = await store.get('count');
    expect([count, await store.keys(), store.durable()]).toEqual([1, ['count', 'other'], true]);
    await store.clear();
  });
});
