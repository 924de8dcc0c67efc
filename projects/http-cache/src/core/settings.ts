import { InjectionToken } from '@angular/core';
import type { CacheConfig } from '../model/config';
import type { OptionsResolver } from '../model/resolve-options';
import type { Selector } from '../model/target';

const HOUR = 3_600_000;
const DAY = 86_400_000;

/** The config with its defaults filled in. */
export interface Settings extends CacheConfig {
  readonly ttl: number;
  readonly maxStale: number;
  readonly namespace: string;
  readonly maxEntries: number;
  readonly maxBytes: number;
  readonly resolve: OptionsResolver;
  /** Adds what the selectors mean under the `baseUrl`. */
  readonly withBase: (selectors: readonly Selector[]) => readonly Selector[];
}

export const DEFAULT_SETTINGS: Settings = {
  ttl: HOUR,
  maxStale: DAY,
  namespace: 'http-cache',
  maxEntries: 1000,
  maxBytes: 50_000_000,
  resolve: (_, own) => own,
  withBase: (selectors) => selectors,
};

export const SETTINGS = new InjectionToken<Settings>(ngDevMode ? 'HTTP cache settings' : '', {
  factory: () => DEFAULT_SETTINGS,
});
