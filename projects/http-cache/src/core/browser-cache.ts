import { HttpBackend, type HttpRequest, HttpXhrBackend } from '@angular/common/http';
import type { Injector } from '@angular/core';
import type { Address } from '../model/address';
import { matchesAny, type Selector } from '../model/target';

const LIMIT = 100;

/**
 * Remembers what was invalidated, because the browser's own cache beneath this one may still hold
 * it. Past the limit it answers for everything, which costs a revalidation and never a wrong body.
 */
export class RecentInvalidations {
  #tests: ((address: Address) => boolean)[] = [];

  /** `ids` are the entries that went, since the next request may not name the same buckets. */
  add(selectors: readonly Selector[], ids: ReadonlySet<string>): void {
    const count = this.#tests.push(
      (address) => ids.has(address.id) || matchesAny(selectors, address),
    );
    if (count > LIMIT) this.#tests = [() => true];
  }

  cover(address: Address): boolean {
    return this.#tests.some((test) => test(address));
  }
}

/** The request, told not to trust the browser's own cache. */
export function pastBrowserCache(
  request: HttpRequest<unknown>,
  injector: Injector,
): HttpRequest<unknown> {
  if (request.cache === 'no-store' || request.cache === 'reload') return request;
  // XHR ignores the mode, with a warning in development that the user could do nothing about.
  if (ngDevMode && injector.get(HttpBackend) instanceof HttpXhrBackend) return request;
  return request.clone({ cache: 'no-cache' });
}
