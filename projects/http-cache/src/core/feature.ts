import type { EnvironmentProviders, Provider } from '@angular/core';
import { type ExtensionClass, EXTENSIONS } from './cache-state';

/** An optional ability of the cache, made by a function such as `withIndexedDb`. */
export interface CacheFeature {
  readonly ɵproviders: readonly (Provider | EnvironmentProviders)[];
  /** The name of the storage that the feature registers, if it does. */
  readonly ɵstorage?: string;
}

/** Adds extensions to a cache. Each wraps those before it; one that is there already stays put. */
export function provideExtensions(...extensions: ExtensionClass[]): Provider[] {
  return extensions.map((useValue) => ({ provide: EXTENSIONS, useValue, multi: true }));
}
