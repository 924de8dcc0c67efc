import type { ɵcore as core } from 'ngx-http-cache';

/** Who is signed in, or `undefined`, which is no entry's scope, if the app's `scope` throws. */
export function currentScope(cache: core.CacheState): string | null | undefined {
  try {
    return cache.scope();
  } catch {
    // The app's requests report this.
    return undefined;
  }
}
