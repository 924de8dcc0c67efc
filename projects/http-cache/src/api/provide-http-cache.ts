import { type EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { ɵgiven as given } from 'ngx-http-cache/storage';
import { CACHE, CacheState } from '../core/cache-state';
import type { CacheFeature } from '../core/feature';
import { DEFAULT_SETTINGS, type Settings, SETTINGS } from '../core/settings';
import { MEMORY } from '../model/address';
import { toBase, withBase } from '../model/base-url';
import type { CacheConfig, CacheRule } from '../model/config';
import { unknownStorage } from '../model/errors';
import { optionsResolver } from '../model/resolve-options';
import type { Nullable } from '../model/storage-types';
import { validateConfig } from '../model/validate';
import { CacheManager } from './cache-manager';

type GivenConfig = Nullable<
  Omit<CacheConfig, 'rules'> & { rules?: readonly Nullable<CacheRule>[] }
>;

/**
 * Configures the cache and adds features to it. Optional: `cacheInterceptor` works alone.
 * In a route's providers it makes a separate cache for the `HttpClient` provided there.
 *
 * @example
 * provideHttpCache({ ttl: 60_000, scope: () => inject(Auth).userId() }, withIndexedDb());
 */
export function provideHttpCache(...features: CacheFeature[]): EnvironmentProviders;
export function provideHttpCache(
  config: GivenConfig | null | undefined,
  ...features: CacheFeature[]
): EnvironmentProviders;
export function provideHttpCache(
  first?: GivenConfig | CacheFeature | null,
  ...rest: CacheFeature[]
): EnvironmentProviders {
  const [options, features] =
    first && 'ɵproviders' in first ? [null, [first, ...rest]] : [first, rest];
  // A rule may be an instance of a class, whose method `match` is not copied with its fields.
  const rules = options?.rules?.map((rule) => ({
    ...given(rule),
    match: rule?.match as CacheRule['match'],
  }));
  const config: CacheConfig = { ...given(options), rules };
  validateConfig(config);

  const storages = features.flatMap((feature) => feature.ɵstorage ?? []);
  for (const { storage = MEMORY } of [config, ...(config.rules ?? [])]) {
    if (storage !== MEMORY && !storages.includes(storage)) throw unknownStorage(storage);
  }

  const baseUrl = toBase(config.baseUrl);
  const merged = { ...DEFAULT_SETTINGS, storage: storages[0], ...config, baseUrl };
  const settings: Settings = {
    ...merged,
    resolve: optionsResolver(merged),
    withBase: (selectors) => (baseUrl ? withBase(selectors, baseUrl) : selectors),
  };
  return makeEnvironmentProviders([
    { provide: SETTINGS, useValue: settings },
    { provide: CACHE, useFactory: () => new CacheState() },
    CacheManager,
    ...features.flatMap((feature) => feature.ɵproviders),
  ]);
}
