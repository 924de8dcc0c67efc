import { HttpErrorResponse } from '@angular/common/http';
import { ɵparseHttpDate as parseHttpDate } from 'ngx-http-cache';
import { MAX_WAIT } from '../record/write';

const MAX_BACKOFF = 60_000;

/** The wait after a number of failures in a row. Jitter takes up to half off it. */
export function backoff(firstDelay: number, failures: number, error?: unknown): number {
  const ceiling = Math.min(firstDelay * 2 ** (failures - 1), Math.max(firstDelay, MAX_BACKOFF));
  const delay = Math.max(ceiling * (1 - Math.random() / 2), retryAfter(error));
  return Math.min(Math.ceil(delay), MAX_WAIT);
}

function retryAfter(error: unknown): number {
  if (!(error instanceof HttpErrorResponse)) return 0;
  const value = error.headers.get('Retry-After')?.trim() ?? '';
  if (/^\d+$/.test(value)) return Number(value) * 1000;
  // Measured on the server's own clock where it shows, since ours may be wrong.
  const now = parseHttpDate(error.headers.get('Date') ?? '') ?? Date.now();
  return (parseHttpDate(value) ?? now) - now;
}
