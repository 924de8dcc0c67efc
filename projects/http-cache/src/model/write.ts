import { HttpErrorResponse, type HttpRequest, type HttpResponseBase } from '@angular/common/http';
import type { CacheConfig } from './config';
import type { Selector } from './target';
import { pathOf } from './url';

/** For this long after a write of unknown outcome, a server may still apply it. */
export const UNCERTAIN_TIME = 5000;

/** What a write invalidates. */
export interface WriteTargets {
  readonly deleted: readonly Selector[];
  readonly outdated: readonly Selector[];
}

/**
 * - `succeeded`: the server applied it.
 * - `unknown`: it may have.
 * - `conflicted`: it did not, and the reason shows that our copy is wrong.
 * - `refused`: it did not.
 */
export type Outcome = 'succeeded' | 'unknown' | 'conflicted' | 'refused';

export interface EndedWrite {
  readonly request: HttpRequest<unknown>;
  readonly outcome: Outcome;
  /** The server's response or error, if there is one. */
  readonly answer: HttpResponseBase | undefined;
}

/** Also of an error class of the app's own, if it has kept the status; else 0. */
export function statusOf(answer: unknown): number {
  return (answer as { status?: number } | null | undefined)?.status ?? 0;
}

export function outcomeOf(answer: unknown): Outcome {
  const status = statusOf(answer);
  if (status >= 400 && status < 500) {
    return [404, 409, 410, 412].includes(status) ? 'conflicted' : 'refused';
  }
  // An error with a 2xx status has a body that does not parse, such as the page of a Wi-Fi portal.
  return status >= 200 && status < 300 && !(answer instanceof HttpErrorResponse)
    ? 'succeeded'
    : 'unknown';
}

/** What `invalidateOnMutation` deletes after a successful write to this URL. */
export function mutatedBy(url: string, setting: CacheConfig['invalidateOnMutation']): Selector[] {
  const path = pathOf(url);
  switch (setting) {
    case 'none':
      return [];
    case 'all':
      // Not `{}`, which is `clear()`: that may be a logout, so views also drop what they show.
      return [{ prefix: '' }];
    case 'collection':
      return [{ path }, { path: path.replace(/\/[^/]*$/, '') }];
    default:
      return [{ path }];
  }
}
