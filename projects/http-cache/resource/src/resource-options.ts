import type { Injector, ValueEqualityFn } from '@angular/core';
import type { CacheOptions } from 'ngx-http-cache';
import { checkArgument } from './errors';

/** The options of `withCache`, and how a `cachedResource` presents and renews its value. */
export interface CachedResourceOptions<T> extends Omit<CacheOptions, 'mode' | 'returnSource'> {
  /** The value while there is no other. */
  defaultValue?: NoInfer<T>;
  /** Makes the value from a body. What it throws becomes the resource's error. */
  parse?(body: unknown): T;
  /** A value equal to the one before it is dropped, and notifies nobody. */
  equal?: ValueEqualityFn<NoInfer<T>>;
  /** `'json'` by default. */
  responseType?: 'json' | 'text' | 'blob' | 'arraybuffer';
  /** Shows the last request's value while the next one loads, unless the user has changed. */
  keepPreviousValue?: boolean;
  /** Refreshes when the user returns to the page; with `'stale'`, only a stale value. */
  refreshOnFocus?: boolean | 'stale';
  /** Refreshes when the browser is back online; with `'stale'`, only a stale value. */
  refreshOnReconnect?: boolean | 'stale';
  /** Refreshes this many milliseconds after each answer, while the page is visible. */
  refreshInterval?: number;
  /** Needed outside an injection context. The resource lives as long as this does. */
  injector?: Injector;
}

/** Checks the resource's own options; `withCache` checks the rest. */
export function validateResourceOptions<T>(options: CachedResourceOptions<T>): void {
  const { refreshInterval = Infinity } = options;
  const isInterval = typeof refreshInterval === 'number' && refreshInterval > 0;
  checkArgument('refreshInterval', refreshInterval, isInterval, ngDevMode && 'a number above 0');
  if (!ngDevMode) return;
  for (const name of ['refreshOnFocus', 'refreshOnReconnect'] as const) {
    const isValid = [undefined, true, false, 'stale'].includes(options[name]);
    checkArgument(name, options[name], isValid, "true, false or 'stale'");
  }
  const { mode } = options as CacheOptions;
  checkArgument('mode', mode, mode !== 'stateManagement', "'cache', since a view needs a value");
}
