import {
  type Encryption,
  ɵgiven as given,
  indexedDbDriver,
  localStorageDriver,
  sessionStorageDriver,
  type StorageDriver,
} from 'ngx-http-cache/storage';
import type { ExtensionClass } from '../core/cache-state';
import { type CacheFeature, provideExtensions } from '../core/feature';
import { MEMORY } from '../model/address';
import type { Nullable } from '../model/storage-types';
import { validateLimits } from '../model/validate';
import { PersistentCache } from '../persistence/persistent-cache';
import { invalidStorageName } from '../persistence/records/errors';
import { ServerCache } from '../persistence/server-cache';
import { type StorageDefinition, STORAGES, Storages } from '../persistence/storages';
import type { Limits } from '../persistence/upkeep/record-evictor';
import { TabSync } from '../tabs/tab-sync';
import { createDriver } from './create-driver';

/** How much one storage may hold. Beyond that, its oldest records go. */
export interface StorageLimits {
  /** 20,000 by default. */
  maxEntries?: number;
  /**
   * Characters and bytes, keys included: by default 2 MB in Web Storage and 100 MB elsewhere. A
   * larger record stays in memory.
   */
  maxBytes?: number;
}

const WEB_STORAGE: Limits = { maxEntries: 20_000, maxBytes: 2_000_000, sample: Infinity };
const DATABASE: Limits = { maxEntries: 20_000, maxBytes: 100_000_000, sample: 100 };
const UNLIMITED: Limits = { maxEntries: Infinity, maxBytes: Infinity, sample: 100 };

/** Keeps entries in `localStorage`, as `storage: 'localStorage'`. Hits are synchronous. */
export function withLocalStorage(limits?: Nullable<StorageLimits> | null): CacheFeature {
  const name = 'localStorage';
  return storageFeature(name, limits, [Storages, TabSync], (cache, isServer) => {
    if (isServer) return undefined;
    const driver = localStorageDriver();
    return new PersistentCache(cache, {
      name,
      driver,
      limits: over(WEB_STORAGE, limits),
      isShared: true,
      lags: true,
    });
  });
}

/** Keeps entries for as long as the tab is open, as `storage: 'sessionStorage'`. */
export function withSessionStorage(limits?: Nullable<StorageLimits> | null): CacheFeature {
  const name = 'sessionStorage';
  return storageFeature(name, limits, [Storages], (cache, isServer) => {
    if (isServer) return undefined;
    const driver = sessionStorageDriver();
    return new PersistentCache(cache, {
      name,
      driver,
      limits: over(WEB_STORAGE, limits),
      isShared: false,
    });
  });
}

/**
 * Keeps entries in IndexedDB, as `storage: 'indexedDb'`.
 *
 * @example
 * provideHttpCache(withIndexedDb({ encryption: aesGcm({ secret }) }));
 */
export function withIndexedDb(
  options?: Nullable<StorageLimits & { encryption?: Encryption }> | null,
): CacheFeature {
  const name = 'indexedDb';
  return storageFeature(name, options, [Storages, TabSync], (cache, isServer) => {
    if (isServer) return undefined;
    const driver = indexedDbDriver({ name: `ngx-http-cache:${cache.settings.namespace}` });
    const limits = over(DATABASE, options);
    return new PersistentCache(cache, {
      name,
      driver,
      limits,
      encryption: options?.encryption,
      isShared: true,
    });
  });
}

/**
 * Keeps entries in a storage of your own, as `storage: name`. The factory runs once for each cache,
 * in an injection context. On a server it is a shared cache, and has limits only if given some.
 *
 * @example
 * provideHttpCache(withStorage('sqlite', () => inject(SqliteDriver), { encryption: aesGcm({ secret }) }));
 */
export function withStorage(
  name: string,
  factory: () => StorageDriver,
  options?: Nullable<StorageLimits & { encryption?: Encryption }> | null,
): CacheFeature {
  if (typeof name !== 'string' || !name || name === MEMORY) throw invalidStorageName(name);
  return storageFeature(name, options, [Storages, TabSync], (cache, isServer) => {
    const driver = createDriver(name, factory);
    const limits = over(isServer ? UNLIMITED : DATABASE, options);
    const Cache = isServer ? ServerCache : PersistentCache;
    return new Cache(cache, {
      name,
      driver,
      limits,
      encryption: options?.encryption,
      isShared: true,
    });
  });
}

function storageFeature(
  name: string,
  limits: Nullable<StorageLimits> | null | undefined,
  extensions: ExtensionClass[],
  create: StorageDefinition['create'],
): CacheFeature {
  validateLimits(given(limits));
  const storage = { provide: STORAGES, useValue: { name, create }, multi: true };
  return { ɵstorage: name, ɵproviders: [storage, provideExtensions(...extensions)] };
}

function over(defaults: Limits, limits?: Nullable<StorageLimits> | null): Limits {
  return { ...defaults, ...given(limits) };
}
