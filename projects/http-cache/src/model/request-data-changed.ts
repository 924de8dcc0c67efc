import type { HttpRequest } from '@angular/common/http';
import { bodyIdentity } from './body-identity';
import { sortQuery } from './url';

/**
 * A ready-made `clearCachePredicate`: true if the URL, params or body differ from the previous
 * request's, or if there is none. A body that cannot be read always counts as changed.
 */
export function requestDataChanged(
  previous: HttpRequest<unknown> | undefined,
  current: HttpRequest<unknown>,
): boolean {
  if (!previous || sortQuery(previous.urlWithParams) !== sortQuery(current.urlWithParams)) {
    return true;
  }
  if (previous.body === null && current.body === null) return false;
  const body = bodyIdentity(current);
  return body === undefined || body !== bodyIdentity(previous);
}
