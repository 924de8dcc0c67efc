import { type EnvironmentProviders, makeEnvironmentProviders, type Provider } from '@angular/core';
import { CACHE, CacheState } from '../core/cache-state';
import { unknownStorage } from '../model/errors';
import { CacheManager } from './cache-manager';
import { MEMORY } from '../model/address';
import type { CacheConfig } from '../model/config';
import { given, optionsResolver } from '../model/resolve-options';
import { DEFAULT_SETTINGS, type Settings, SETTINGS } from '../core/settings';
import { validateConfig } from '../model/validate';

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
    { provide: CACHE, useFactory: () => new CacheState() },
    CacheManager,
    ...features.flatMap((feature) => feature.ɵproviders),
  ]);
}
