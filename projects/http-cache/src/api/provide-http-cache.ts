import { type EnvironmentProviders,makeEnvironmentProviders } from '@angular/core';
import { CACHE,CacheState } from '../core/cache-state';
import type { CacheFeature } from '../core/feature';
import { DEFAULT_SETTINGS,type Settings,SETTINGS } from '../core/settings';
import { MEMORY } from '../model/address';
import type { CacheConfig } from '../model/config';
import { unknownStorage } from '../model/errors';
import { given,optionsResolver } from '../model/resolve-options';
import { validateConfig } from '../model/validate';
import { CacheManager } from './cache-manager';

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
