import { inject, InjectionToken, Injector } from '@angular/core';
import type { UseStore } from 'idb-keyval';
import { isBrowser } from './is-browser';

/** What a test has in place of the device. `provideHttpCacheTesting` provides it. */
interface Sandbox {
  /** Stands in for an IndexedDB database. */
  database(name: string): { readonly use: UseStore; close(): void };
}

export const SANDBOX = /* @__PURE__ */ new InjectionToken<Sandbox>(
  ngDevMode ? 'HTTP cache sandbox' : '',
);

/** Without an injector, call it in an injection context. */
export function sandbox(injector = inject(Injector)): Sandbox | null {
  return injector.get(SANDBOX, null);
}

/**
 * Whether to use what other pages can see: storages, channels and locks. A render on a server and
 * a test keep to themselves. Without an injector, call it in an injection context.
 */
export function sharesDevice(injector = inject(Injector)): boolean {
  return isBrowser(injector) && !sandbox(injector);
}
