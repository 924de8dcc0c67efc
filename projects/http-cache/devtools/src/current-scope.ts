import { ɵcore as core } from 'ngx-http-cache';

/** Who is signed in, or `undefined`, which is no entry's scope, if the app's `scope` throws. */
export type Scope = string | null | undefined;

export function currentScope(cache: core.CacheState): Scope {
  try {
    return cache.scope();
  } catch {
    // The app's requests report this.
    return undefined;
  }
}

/** Whether the address is this user's own or public. */
export function isShownTo(address: core.Address, scope: Scope): boolean {
  return scope !== undefined && core.isVisibleTo(address, scope);
}
