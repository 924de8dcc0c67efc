/**
 * An error with a stable `code`. Pass the text as `ngDevMode && '…'` so that production drops it.
 *
 * Hundreds group the codes: 1xx requests, 2xx storage, 3xx live data, 4xx outbox, 5xx typed store.
 */
export function cacheError(code: number, text: unknown, cause?: unknown): Error {
  const error = new Error(`NHC${code}${text ? `: ${text}` : ''}`);
  return Object.assign(error, { code }, cause !== undefined && { cause });
}
