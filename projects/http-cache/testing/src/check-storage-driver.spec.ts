import {
  indexedDbDriver,
  localStorageDriver,
  memoryDriver,
  sessionStorageDriver,
  type StorageDriver,
} from 'ngx-http-cache/storage';
import { cookieDriver } from '../../test/recipes/cookie-driver';
import { localForageDriver } from '../../test/recipes/local-forage-driver';
import { preferencesDriver } from '../../test/recipes/preferences-driver';
import { afterThisSpec, delayedDriver, eraseDatabase } from '../../test/storage-tools';
import { pause } from '../../test/time';
import { checkStorageDriver } from './check-storage-driver';

describe('checkStorageDriver', () => {
  afterAll(() => eraseDatabase('contract-check'));

  const drivers = {
    memory: memoryDriver,
    localStorage: localStorageDriver,
    sessionStorage: sessionStorageDriver,
    IndexedDB: () => indexedDbDriver({ name: 'contract-check' }),
    slow: () => delayedDriver(),
    localForage: localForageDriver,
    'Capacitor Preferences': preferencesDriver,
    cookie: cookieDriver,
  };
  for (const [name, create] of Object.entries<() => StorageDriver>(drivers)) {
    it(`passes the ${name} driver, and leaves it as it was`, async () => {
      const driver = create();
      afterThisSpec(() => driver.delete('own'));
      await driver.set('own', 'data');
      const before = [...(await driver.keys(''))].sort();
      await checkStorageDriver(create);
      await checkStorageDriver(() => driver);
      expect([...(await driver.keys(''))].sort()).toEqual(before);
      expect(await driver.get('own')).toBe('data');
    });
  }

  const mapDriver = (map: Map<string, unknown>) => ({
    get: (key) => map.get(key),
    set: (key, value) => map.set(key, value),
    delete: (key) => map.delete(key),
    keys: () => map.keys(),
  });
  const renaming = (map, rename: (key: string) => string) => ({
    get: (key) => map.get(rename(key)),
    set: (key, value) => map.set(rename(key), value),
    delete: (key) => map.delete(rename(key)),
  });

  /** What it does wrong, the rule that must be named, and the methods that do it. */
  const broken: [string, string, (map: Map<string, unknown>) => object][] = [
    ['has no keys method', 'it lacks keys', () => ({ keys: undefined })],
    ['gives "" for nothing', 'missing key', (map) => ({ get: (key) => map.get(key) ?? '' })],
    ['stores nothing', 'Once set has succeeded', () => ({ set: () => undefined })],
    [
      'never overwrites',
      'gave "first", not "second"',
      (map) => ({ set: (key, value) => map.has(key) || map.set(key, value) }),
    ],
    ['loses empty strings', 'Strings come', (map) => ({ get: (key) => map.get(key) || null })],
    [
      'holds only Latin-1',
      'Strings come',
      (map) => ({ set: (key, value) => map.set(key, atob(btoa(value))) }),
    ],
    [
      'deletes by prefix',
      'and no other',
      (map) => ({
        delete: (key) => [...map.keys()].map((other) => other.startsWith(key) && map.delete(other)),
      }),
    ],
    [
      'cannot delete nothing',
      'delete succeeds for a missing key": Not found.',
      (map) => ({ delete: (key) => map.delete(key) || Promise.reject(new Error('Not found.')) }),
    ],
    ['ignores case', 'Different keys', (map) => renaming(map, (key) => key.toLowerCase())],
    ['lists nothing', 'keys lists every', () => ({ keys: () => [] })],
    [
      'reads the prefix as a pattern',
      'literally',
      (map) => ({ keys: (prefix) => [...map.keys()].filter((key) => key.match(`^${prefix}`)) }),
    ],
    [
      'rewrites all its data on each write',
      'may overlap',
      (map) => ({
        async set(key, value) {
          const all = new Map(map).set(key, value);
          await pause();
          map.clear();
          all.forEach((kept, name) => map.set(name, kept));
        },
      }),
    ],
    ['cuts keys short', 'stored whole', (map) => renaming(map, (key) => key.slice(0, 255))],
    [
      'cuts values short',
      'stored whole',
      (map) => ({ set: (key, value) => map.set(key, value.slice(0, 65_535)) }),
    ],
    [
      'claims to be structured, but stores JSON',
      'structured driver',
      (map) => ({
        structured: true,
        set: (key, value) => map.set(key, JSON.parse(JSON.stringify(value))),
      }),
    ],
  ];
  for (const [fault, rule, methods] of broken) {
    it(`fails a driver that ${fault}, and still cleans up`, async () => {
      const map = new Map<string, unknown>([['own', 'data']]);
      const driver = { ...mapDriver(map), ...methods(map) } as StorageDriver;
      await expectAsync(checkStorageDriver(() => driver)).toBeRejectedWith(
        jasmine.objectContaining({ code: 256, message: jasmine.stringContaining(rule) }),
      );
      expect([...map]).toEqual([['own', 'data']]);
    });
  }

  it('takes a driver that arrives late, and closes it', async () => {
    const close = jasmine.createSpy();
    await checkStorageDriver(async () => ({ ...memoryDriver(), close }));
    expect(close).toHaveBeenCalledTimes(1);
  });
});
