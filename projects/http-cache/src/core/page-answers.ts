import {
  type HttpHandlerFn,
  type HttpInterceptorFn,
  type HttpRequest,
  HttpResponse,
  ɵHTTP_ROOT_INTERCEPTOR_FNS as ROOT_INTERCEPTORS,
} from '@angular/common/http';
import { type EnvironmentInjector, runInInjectionContext } from '@angular/core';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { EMPTY } from 'rxjs';
import type { HttpEvents } from '../model/options';
import { just } from './streams';

/**
 * The answers in a server-rendered page. Angular keeps them in a root interceptor, which runs
 * behind ours. So a hit that never gets there is missing from the page, and a storage read would
 * come before the answer that the page has.
 */
export class PageAnswers {
  /** Looked up on first use, since a root interceptor may itself need the cache. */
  #interceptors?: readonly HttpInterceptorFn[];

  constructor(private readonly injector: EnvironmentInjector) {}

  /** On a server: puts an answer into the page, as if it had come from the network. */
  add(request: HttpRequest<unknown>, response: HttpResponse<unknown>): void {
    this.#ask(request, just(response));
  }

  /** Whether this is a browser whose page came with the answer to this request. */
  has(request: HttpRequest<unknown>): boolean {
    return this.#ask(request, EMPTY) && isBrowser(this.injector);
  }

  #ask(request: HttpRequest<unknown>, backendEvents: HttpEvents): boolean {
    const interceptors = (this.#interceptors ??= this.injector.get(ROOT_INTERCEPTORS, []));
    if (!interceptors.length) return false;
    const chain = interceptors.reduceRight<HttpHandlerFn>(
      (next, interceptor) => (request) => interceptor(request, next),
      () => backendEvents,
    );
    let isAnswered = false;
    runInInjectionContext(this.injector, () => chain(request))
      .subscribe({
        next: (event) => (isAnswered ||= event instanceof HttpResponse),
        error: () => undefined, // The real request will meet the same error.
      })
      .unsubscribe();
    return isAnswered;
  }
}
