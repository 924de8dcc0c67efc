// Angular's transfer cache is a root interceptor, which runs behind ours. A hit that never gets
// there is missing from the page, and a storage read would come before the answer that the page has.

import {
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import { type EnvironmentInjector, runInInjectionContext } from '@angular/core';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { EMPTY, of } from 'rxjs';

/** On a server: puts an answer into the page, as if it had come from the network. */
export function transferToPage(
  injector: EnvironmentInjector,
  request: HttpRequest<unknown>,
  response: HttpResponse<unknown>,
): void {
  askRootInterceptors(injector, request, () => of(response));
}

/** Whether this is a browser whose page came with the answer to this request. */
export function isInPage(injector: EnvironmentInjector, request: HttpRequest<unknown>): boolean {
  return askRootInterceptors(injector, request, () => EMPTY) && isBrowser(injector);
}

function askRootInterceptors(
  injector: EnvironmentInjector,
  request: HttpRequest<unknown>,
  backend: HttpHandlerFn,
): boolean {
  const interceptors = injector.get(ROOT_INTERCEPTORS, null);
  if (!interceptors) return false;
  const chain = interceptors.reduceRight<HttpHandlerFn>(
    (next, interceptor) => (request) => interceptor(request, next),
    backend,
  );
  let isAnswered = false;
  runInInjectionContext(injector, () => chain(request))
    .subscribe({
      next: (event) => (isAnswered ||= event instanceof HttpResponse),
      error: () => undefined, // The real request will meet the same error.
    })
    .unsubscribe();
  return isAnswered;
}
