import {
  type HttpEvent,
  type HttpHandlerFn,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import { inject, NgZone, untracked } from '@angular/core';
import { Observable, throwError } from 'rxjs';
import { CACHE, type CacheState } from '../core/cache-state';
import { RequestHandler } from '../core/request-handler';
import { inZone } from '../core/streams';
import { deleteOnSuccess, followWrite } from '../core/writes';
import { copyBody } from '../model/copy-body';
import { isWrite, marksOf, onlyMarks } from '../model/marks';
import type { HttpEvents, ResolvedOptions } from '../model/options';
import { suggestBase } from './suggest-base';

const BYPASS = { cache: false };

/**
 * Caches the requests marked with `withCache`, and invalidates after writes. List it last, so that
 * it sees the URL and headers that the other interceptors give a request.
 *
 * @example
 * provideHttpClient(withInterceptors([authInterceptor, cacheInterceptor]));
 */
export const cacheInterceptor: HttpInterceptorFn = (request, next) => {
  try {
    return untracked(() => intercept(request, next));
  } catch (error) {
    if (ngDevMode) inject(CACHE).warnings?.explainScopeError(error);
    // Thrown from here, it would leave Angular's pending task open for good.
    return throwError(() => error);
  }
};

function intercept(request: HttpRequest<unknown>, next: HttpHandlerFn): HttpEvents {
  const { options: own, invalidates, interceptors, view } = marksOf(request.context);
  const cache = inject(CACHE);
  // A rule can make a POST into a read, but not one that the app has marked as a write.
  const mayRead =
    !isWrite(request.method, own) || (request.method === 'POST' && !invalidates && !interceptors);
  const options = mayRead ? cache.settings.resolve(request, own) : undefined;
  if (ngDevMode && mayRead) suggestBase(cache, request);
  if (view) return view(request, options, (...chosen) => carryOut(cache, next, ...chosen));
  const needsNothing =
    !options && !invalidates && !interceptors && !isWrite(request.method, options);
  return needsNothing ? next(request) : carryOut(cache, next, request, options);
}

function carryOut(
  cache: CacheState,
  next: HttpHandlerFn,
  request: HttpRequest<unknown>,
  options: ResolvedOptions | undefined,
): HttpEvents {
  const { invalidates, interceptors } = marksOf(request.context);
  const writes = isWrite(request.method, options);
  // It may come by here again: in a parent client, or sent anew by a later interceptor. It must
  // not then join its own flight, or queue behind itself.
  const send: HttpHandlerFn = (request) => {
    const { namesTargets, isQueued } = marksOf(request.context);
    const onward = { options: options && BYPASS, invalidates, namesTargets, isQueued };
    const events = next(
      options || interceptors
        ? request.clone({ context: onlyMarks(request.context, onward) })
        : request,
    );
    if (writes) return isQueued ? events : followWrite(cache, request, events);
    return invalidates ? events.pipe(deleteOnSuccess(cache, invalidates)) : events;
  };
  const handle: HttpHandlerFn =
    options && options.cache !== false ? (request) => read(cache, request, options, send) : send;
  return (
    interceptors?.reduceRight<HttpHandlerFn>(
      (inner, interceptor) => (request) => interceptor(request, inner),
      handle,
    ) ?? handle
  )(request);
}

function read(
  cache: CacheState,
  request: HttpRequest<unknown>,
  options: ResolvedOptions,
  next: HttpHandlerFn,
): HttpEvents {
  // Located once: a retry still carries the credentials of the user who made the request.
  const address = cache.locate(request, options);
  if (!address) return next(request);
  // The caller may change its object while the request waits for a storage or for a retry.
  if (request.body) request = request.clone({ body: copyBody(request.body) });

  return new Observable<HttpEvent<unknown>>((subscriber) =>
    untracked(() => {
      const handler = new RequestHandler(cache, request, options, address, next);
      // A flight or a storage emits in the zone that started it, which may be another caller's.
      const isInZone = cache.zone instanceof NgZone && NgZone.isInAngularZone();
      const observer = isInZone ? inZone(cache.zone, subscriber) : subscriber;
      return cache.steps.answer(handler).subscribe(observer);
    }),
  );
}
