import { HttpParams, type HttpRequest } from '@angular/common/http';
import { compare, sortPairs } from './url';

/**
 * The body as text that is equal for equal content, or `undefined` for one that cannot be read
 * without waiting, such as a Blob or FormData.
 */
export function bodyIdentity(request: HttpRequest<unknown>): string | undefined {
  const { body } = request;
  if (typeof body === 'string') return `text ${body}`;
  if (body instanceof HttpParams || body instanceof URLSearchParams) {
    return `form ${sortPairs(body.toString())}`;
  }
  if (body instanceof ArrayBuffer) return `bytes ${new Uint8Array(body)}`;

  const sent = request.serializeBody();
  if (typeof sent !== 'string') return undefined;
  return `json ${typeof body === 'object' ? JSON.stringify(sortMembers(JSON.parse(sent))) : sent}`;
}

/** Orders members by name, except inside one that names a sort order, where their order counts. */
function sortMembers(value: unknown): unknown {
  if (!value || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(sortMembers);
  return Object.fromEntries(
    Object.entries(value)
      .sort(([a], [b]) => compare(a, b))
      .map(([name, member]) => [name, /sort|order/i.test(name) ? member : sortMembers(member)]),
  );
}
