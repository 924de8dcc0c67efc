import { InjectionToken } from '@angular/core';
import { ɵgiven as given, memoryDriver, ɵsandbox as sandbox } from 'ngx-http-cache/storage';
import { checkOptions } from './check-options';
import type { StoreOptions, UntypedOptions } from './options';
import { Store } from './store';
import type { Nullable } from './storage-types';
import type { TypedStore } from './typed-store';

/**
 * Defines a store for the application's own values. The token needs no provider.
 *
 * @example
 * const SETTINGS = defineStore({ name: 'settings', defaults: { dark: false, pageSize: 20 } });
 *
 * class Toolbar {
 *   readonly dark = inject(SETTINGS).signal('dark');
 * }
 */
export function defineStore<Values extends object>(
  options: StoreOptions<Values> | Nullable<StoreOptions<Values>>,
): InjectionToken<TypedStore<Values>> {
  // Keys and values are checked by the compiler; the implementation treats them all alike.
  const untyped = given(options) as UntypedOptions;
  checkOptions(untyped);
  return new InjectionToken(options.name, {
    providedIn: 'root',
    factory: () =>
      new Store(sandbox() ? inSandbox(untyped) : untyped) as unknown as TypedStore<Values>,
  });
}

/** A driver of its own, unlike `'memory'`, leaves the store `durable`, as the app would find it. */
function inSandbox(options: UntypedOptions): UntypedOptions {
  const storage = options.storage === 'memory' ? 'memory' : () => memoryDriver();
  return { ...options, storage, encryption: undefined };
}
