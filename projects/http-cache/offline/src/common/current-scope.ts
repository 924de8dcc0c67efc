import { runInInjectionContext } from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';

/** The scope, read so that a `computed` follows the signals behind it. `undefined` if it throws. */
export function trackScope(cache: core.CacheState): string | null | undefined {
  try {
    const { scope } = cache.settings;
    if (scope) runInInjectionContext(cache.injector, scope);
    return cache.scope();
  } catch {
    return undefined; // The sender asks too, and reports the error.
  }
}
