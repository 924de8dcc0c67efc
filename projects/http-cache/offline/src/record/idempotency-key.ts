import type { HttpRequest } from '@angular/common/http';
import { originOf } from '../common/url';

const HEADER = 'Idempotency-Key';

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP. */
export function randomId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Adds the key, unless the caller gave one or it would force a preflight that nobody agreed to. */
export function withIdempotencyKey(
  request: HttpRequest<unknown>,
  otherOrigins: readonly string[],
): HttpRequest<unknown> {
  const origin = originOf(request.url) ?? '';
  const isWelcome = origin === originOf(location.href) || otherOrigins.includes(origin);
  return isWelcome && !request.headers.has(HEADER)
    ? request.clone({ setHeaders: { [HEADER]: `"${randomId()}"` } })
    : request;
}

export function idempotencyKeyOf({ headers }: HttpRequest<unknown>): string | null {
  return headers.get(HEADER);
}
