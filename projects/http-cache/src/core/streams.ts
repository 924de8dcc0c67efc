import type { NgZone } from '@angular/core';
import { ɵisPromise as isPromise } from 'ngx-http-cache/storage';
import { concatMap, from, Observable, type Observer } from 'rxjs';
import type { MaybePromise } from '../model/storage-types';

/** `of` for one value, without the argument parsing that a hit would pay for. */
export function just<T>(value: T): Observable<T> {
  return new Observable((subscriber) => {
    subscriber.next(value);
    subscriber.complete();
  });
}

/** Goes on at once with a plain value, and with a promise when it resolves. */
export function after<T, R>(
  value: MaybePromise<T>,
  proceed: (value: T) => Observable<R>,
): Observable<R> {
  return isPromise(value) ? from(value).pipe(concatMap(proceed)) : proceed(value);
}

/** Notifies an observer inside the Angular zone, whichever zone the source emits in. */
export function inZone<T>(zone: NgZone, observer: Observer<T>): Observer<T> {
  return {
    next: (value) => zone.run(() => observer.next(value)),
    error: (error: unknown) => zone.run(() => observer.error(error)),
    complete: () => zone.run(() => observer.complete()),
  };
}
