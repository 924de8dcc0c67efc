import { assertInInjectionContext, inject, Injector, type ValueEqualityFn } from '@angular/core';
import { ɵgiven as given } from 'ngx-http-cache/storage';
import { checkArgument } from './errors';

/** How a resource presents and renews its value. */
export interface ViewOptions<T> {
  /** The value while there is no other. */
  defaultValue?: NoInfer<T>;
  /** A value equal to the one before it is dropped, and notifies nobody. */
  equal?: ValueEqualityFn<NoInfer<T>>;
  /** Shows the last request's value while the next one loads, unless the user has changed. */
  keepPreviousValue?: boolean;
  /** Refreshes when the user returns to the page; with `'stale'`, only a stale value. */
  refreshOnFocus?: boolean | 'stale';
  /** Refreshes when the browser is back online; with `'stale'`, only a stale value. */
  refreshOnReconnect?: boolean | 'stale';
  /**
   * Refreshes this many milliseconds after each answer, while the page is visible. A function is
   * asked about each value, and gives `0` to stop.
   */
  refreshInterval?: number | ((value: NoInfer<T>) => number);
  /** Needed outside an injection context. The resource lives as long as this does. */
  injector?: Injector;
}

/** Options as a caller may write them, where `null` means "not given". */
export type OrNull<Options> = {
  [Name in keyof Options]: undefined extends Options[Name] ? Options[Name] | null : Options[Name];
};

/** The options that were given, checked, and with their injector. */
export function readOptions<Options extends ViewOptions<T>, T>(
  written: OrNull<Options> | null | undefined,
  caller: (...args: never[]) => unknown,
): Options & { injector: Injector } {
  const options = given(written as Options) as Options;
  if (ngDevMode && !options.injector) assertInInjectionContext(caller);
  const { refreshInterval: interval = Infinity } = options;
  const isInterval =
    typeof interval === 'function' || (typeof interval === 'number' && interval > 0);
  const expected = ngDevMode && 'a number above 0, or a function of the value';
  checkArgument('refreshInterval', interval, isInterval, expected);
  if (ngDevMode) {
    for (const name of ['refreshOnFocus', 'refreshOnReconnect'] as const) {
      const isValid = [undefined, true, false, 'stale'].includes(options[name]);
      checkArgument(name, options[name], isValid, "true, false or 'stale'");
    }
  }
  // `null` is a value like any other.
  const defaultValue = written?.defaultValue;
  return { ...options, defaultValue, injector: options.injector ?? inject(Injector) };
}
