import type { HttpResponse } from '@angular/common/http';
import { cacheInfo } from 'ngx-http-cache';
import type { Observable } from 'rxjs';

/** Subscribes to responses, and records what happens. */
export function watch<T>(source: Observable<HttpResponse<T>>) {
  const seen = {
    responses: [] as HttpResponse<T>[],
    error: undefined as unknown,
    isComplete: false,
    get bodies() {
      return seen.responses.map((response) => response.body);
    },
    get sources() {
      return seen.responses.map((response) => cacheInfo(response).source);
    },
    leave: () => subscription.unsubscribe(),
  };
  const subscription = source.subscribe({
    next: (response) => seen.responses.push(response),
    error: (error) => (seen.error = error),
    complete: () => (seen.isComplete = true),
  });
  return seen;
}
