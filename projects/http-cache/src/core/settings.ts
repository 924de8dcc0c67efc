import type { HttpRequest } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import type { CacheConfig } from '../model/config';
import type { CacheOptions, ResolvedOptions } from '../model/options';

const HOUR = 3_600_000;
const DAY = 86_400_000;

/** The config with its defaults filled in. */
export interface Settings extends CacheConfig {
  readonly ttl: number;
  readonly maxStale: number;
  readonly namespace: string;
  readonly maxEntries: number;
  readonly maxBytes: number;
  /** Adds rules and app-wide defaults to a request's own options. No options mean no caching. */
  readonly resolve?: (
    request: HttpRequest<unknown>,
    own: CacheOptions | undefined,
  ) => ResolvedOptions | undefined;
}

export const DEFAULT_SETTINGS: Settings = {
  ttl: HOUR,
  maxStale: DAY,
  namespace: 'http-cache',
  maxEntries: 1000,
  maxBytes: 50_000_000,
};

export const SETTINGS = new InjectionToken<Settings>(ngDevMode ? 'HTTP cache settings' : '', {
  factory: () => DEFAULT_SETTINGS,
});
