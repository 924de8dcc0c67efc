import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { CacheManager, withCache } from 'ngx-http-cache';
import {
  asapScheduler,
  auditTime,
  distinctUntilChanged,
  type Observable,
  startWith,
  switchMap,
} from 'rxjs';

@Injectable({ providedIn: 'root' })
export class LiveApi {
  readonly #http = inject(HttpClient);
  readonly #cache = inject(CacheManager);

  watch<T>(url: string, bucket?: string): Observable<Readonly<T>> {
    // With one shared body, reading an unchanged entry gives the same object, which is dropped.
    const context = withCache({ bucket, policy: 'cache-first', copy: false });
    return this.#cache.changes(url).pipe(
      auditTime(0, asapScheduler),
      startWith(undefined),
      switchMap(() => this.#http.get<T>(url, { context })),
      distinctUntilChanged(),
    );
  }
}
