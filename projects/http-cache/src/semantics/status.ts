import type { Directives } from './cache-control';

/** RFC 9110 §15.1, without 206. */
const HEURISTICALLY_CACHEABLE = [200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501];

/**
 * Answers to a range, a precondition or credentials, which the next request may not repeat, and
 * those that RFC 6585 bars from caches.
 */
const NEVER_STORED = [206, 304, 401, 407, 412, 416, 428, 429, 431, 511];

/** Whether a response may be stored at all (RFC 9111 §3). */
export function mayStore(status: number, directives: Directives): boolean {
  if (status < 200 || NEVER_STORED.includes(status)) return false;
  // §5.2.2.3: the `no-store` beside `must-understand` is meant for caches that do not know it.
  return directives.has('must-understand') ? isUnderstood(status) : !directives.has('no-store');
}

/** Whether a response may be stored although it states no lifetime. */
export function mayGuessLifetime(status: number, directives: Directives): boolean {
  return (
    HEURISTICALLY_CACHEABLE.includes(status) ||
    directives.has('public') ||
    directives.has('private')
  );
}

/** The statuses that RFC 9110 defines. */
function isUnderstood(status: number): boolean {
  return /^(20[0-5]|30[0-378]|40\d|41[0-7]|42[126]|50[0-5])$/.test(`${status}`);
}
