import {
  aesGcm,
  type CacheConfig,
  type CacheFeature,
  type StorageLimits,
  withIndexedDb,
  withLocalStorage,
  withSessionStorage,
  withStorage,
} from 'ngx-http-cache';
import {
  indexedDbDriver,
  localStorageDriver,
  sessionStorageDriver,
  type StorageDriver,
} from 'ngx-http-cache/storage';
import { type AppOptions, createApp } from './app';
import { FakeBackend } from './backend';
import { ScriptedDriver } from './scripted-driver';
import { messagesDelivered, until } from './time';

export interface StorageKind {
  name: string;
  /** A feature, and a driver that sees the same records from outside. */
  open(namespace: string, limits?: StorageLimits): [CacheFeature, StorageDriver];
}

const database = (namespace: string) => indexedDbDriver({ name: `ngx-http-cache:${namespace}` });

export const encryptedWith = (options: Parameters<typeof aesGcm>[0]): StorageKind => ({
  name: 'encrypted IndexedDB',
  open: (namespace, limits) => [
    withIndexedDb({ ...limits, encryption: aesGcm({ iterations: 1, ...options }) }),
    database(namespace),
  ],
});

export const custom = (driver: StorageDriver): StorageKind => ({
  name: 'a custom storage',
  open: (_, limits) => [withStorage('custom', () => driver, limits), driver],
});

export const LOCAL: StorageKind = {
  name: 'localStorage',
  open: (_, limits) => [withLocalStorage(limits), localStorageDriver()],
};
export const SESSION: StorageKind = {
  name: 'sessionStorage',
  open: (_, limits) => [withSessionStorage(limits), sessionStorageDriver()],
};
export const INDEXED_DB: StorageKind = {
  name: 'IndexedDB',
  open: (namespace, limits) => [withIndexedDb(limits), database(namespace)],
};
export const ENCRYPTED = encryptedWith({ secret: 'a secret' });
export const CUSTOM: StorageKind = {
  name: 'a custom storage',
  open: (namespace, limits) => custom(new ScriptedDriver()).open(namespace, limits),
};
export const STORAGES = [LOCAL, SESSION, INDEXED_DB, ENCRYPTED, CUSTOM];

const cleanUps: (() => Promise<void>)[] = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** An origin with an empty storage and a server that answers 1, 2, 3… Each `open()` is a page. */
export function createSite(kind: StorageKind, config: CacheConfig = {}, limits?: StorageLimits) {
  const namespace = config.namespace ?? `spec-${Math.random().toString(36).slice(2)}`;
  const [feature, driver] = kind.open(namespace, limits);
  const raw = driver as StorageDriver & { structured: true };
  const backend = new FakeBackend().count();
  const keys = async (prefix: string) =>
    [...(await raw.keys(prefix))].filter((key) => key.startsWith(prefix));
  const names = () => keys(`${namespace}|cache|`);
  const open = (options: AppOptions = {}) =>
    createApp({
      backend,
      ...options,
      config: { ...config, ...options.config, namespace },
      features: [feature, ...(options.features ?? [])],
    });

  cleanUps.push(async () => {
    if (driver instanceof ScriptedDriver) return;
    for (const key of await keys(namespace)) await raw.delete(key);
    raw.close?.();
  });
  return {
    namespace,
    backend,
    raw,
    names,
    open,
    /** Waits until the storage holds this many records, and the news of them has gone round. */
    async holds(count: number) {
      await until(async () => (await names()).length === count);
      await messagesDelivered();
    },
    /** Caches the URLs in a page of its own, which is closed once they are stored. */
    async fill(urls: string[], options?: Parameters<ReturnType<typeof open>['get']>[1]) {
      const page = open();
      const before = (await names()).length;
      for (const url of urls) await page.body(url, options);
      await this.holds(before + urls.length);
      // A record shows before its writer announces it, and that news would void the next page's read.
      await page.manager.has('/barrier');
      page.destroy();
      await messagesDelivered();
    },
  };
}
