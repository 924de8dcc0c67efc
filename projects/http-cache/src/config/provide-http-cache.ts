import { type EnvironmentProviders, makeEnvironmentProviders, type Provider } from '@angular/core';
import { CACHE, CacheCore } from '../core/cache-core';
import { unknownStorage } from '../errors';
import { CacheManager } from '../manager/cache-manager';
import { MEMORY } from '../request/address';
import type { CacheConfig } from './config';
import { given, optionsResolver } from './resolve-options';
import { DEFAULT_SETTINGS, type Settings, SETTINGS } from './settings';
import { validateConfig } from './validate';

/** An optional ability of the cache, made by a function such as `withIndexedDb`. */
export interface CacheFeature {
  readonly ɵproviders: readonly (Provider | EnvironmentProviders)[];
  /** The name of the storage that the feature registers, if it does. */
  readonly ɵstorage?: string;
}

/**
 * Configures the cache and adds features to it. Optional: `cacheInterceptor` works alone.
 * In a route's providers it makes a separate cache for the `HttpClient` provided there.
 *
 * @example
 * provideHttpCache({ ttl: 60_000, scope: () => inject(Auth).userId() }, withIndexedDb());
 */
export function provideHttpCache(...features: CacheFeature[]): EnvironmentProviders;
export function provideHttpCache(
  config: CacheConfig | undefined,
  ...features: CacheFeature[]
): EnvironmentProviders;
export function provideHttpCache(
  first: CacheConfig | CacheFeature = {},
  ...rest: CacheFeature[]
): EnvironmentProviders {
  const [config, features] = 'ɵproviders' in first ? [{}, [first, ...rest]] : [first, rest];
  validateConfig(config);

  const storages = features.flatMap((feature) => feature.ɵstorage ?? []);
  for (const { storage = MEMORY } of [config, ...(config.rules ?? [])]) {
    if (storage !== MEMORY && !storages.includes(storage)) throw unknownStorage(storage);
  }

  const merged = { ...DEFAULT_SETTINGS, storage: storages[0], ...given(config) };
  const settings: Settings = { ...merged, resolve: optionsResolver(merged) };
  return makeEnvironmentProviders([
    { provide: SETTINGS, useValue: settings },
    { provide: CACHE, useFactory: () => new CacheCore() },
    CacheManager,
    ...features.flatMap((feature) => feature.ɵproviders),
  ]);
}
