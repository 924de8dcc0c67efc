import { TestBed } from '@angular/core/testing';
import { aesGcm, memoryDriver } from 'ngx-http-cache/storage';
import { storeSite } from '../../test/store-tools';
import { defineStore } from './define-store';

const defaults = { count: 0 };
const naming = (word: string) => new RegExp(`NHC500.*${word}`);

describe('a store refuses, naming the cause,', () => {
  it('wrong options of its own', () => {
    const wrong = [
      { name: '' },
      { defaults: null },
      { storage: 'disk' },
      { version: 0 },
      { migrations: { 2: {} } },
      { migrations: { 2: () => 1 }, version: 2 },
      { migrations: { 2: null }, version: 2 },
      { migrations: { 2: { count: 1 } }, version: 2 },
      { encrypt: aesGcm() },
      { encryption: aesGcm },
      { encryption: { secret: 'secret' } },
      { schemas: { count: { type: 'number' } } },
      { schemas: () => true },
      { codecs: { count: JSON } },
    ];
    for (const option of wrong) {
      expect(() => defineStore({ name: 'a', defaults, ...option } as never))
        .withContext(JSON.stringify(option))
        .toThrowError(naming(Object.keys(option)[0]));
    }
  });

  it('a `storage` function that gives no driver', () => {
    for (const storage of [async () => memoryDriver(), () => localStorage, () => undefined]) {
      const token = defineStore({ name: 'a', defaults, storage: storage as never });
      expect(() => TestBed.inject(token)).toThrowError(naming('storage'));
    }
  });

  it('wrong lifetimes, and stores nothing', async () => {
    const site = storeSite();
    const store = site.open({ defaults });
    const wrong = [{ ttl: -1 }, { idle: NaN }, { ttl: '5' }, { oneUse: 'no' }, { expires: 5 }];
    for (const options of [...wrong, 5000, null] as never[]) {
      const error = naming(Object.keys(options ?? {})[0] ?? 'options');
      await expectAsync(store.set('count', 1, options)).toBeRejectedWithError(error);
      await expectAsync(store.getOrLoad('count', () => 1, options)).toBeRejectedWithError(error);
    }
    expect(site.dump()).toEqual({});
  });

  it('to load a one-use value, which it would give twice', async () => {
    const store = storeSite().open({ defaults });
    const options = { ttl: 1000, oneUse: true };
    await expectAsync(store.getOrLoad('count', () => 1, options)).toBeRejectedWithError(
      naming('oneUse'),
    );
  });

  it('a key that is no string, such as an id from untyped JSON', async () => {
    const site = storeSite();
    const store = site.open({ defaults: {} as Record<string, string> });
    await store.set('7', 'kept');
    const before = site.dump();
    for (const key of [7, undefined] as never[]) {
      await expectAsync(store.set(key, 'draft')).toBeRejectedWithError(naming('key'));
      await expectAsync(store.get(key)).toBeRejectedWithError(naming('key'));
      await expectAsync(store.delete(key)).toBeRejectedWithError(naming('key'));
    }
    expect(site.dump()).toEqual(before);
  });
});
