import { inject, Injector, PLATFORM_ID } from '@angular/core';

/** False during a render on a server. Without an injector, call it in an injection context. */
export function isBrowser(injector = inject(Injector)): boolean {
  return injector.get(PLATFORM_ID) !== 'server';
}
