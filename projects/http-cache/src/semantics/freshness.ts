import { type Directives, durationOf, toDuration } from './cache-control';
import type { Fields } from './fields';
import { parseHttpDate } from './http-date';

const HEURISTIC_FRACTION = 0.1;
const MAX_HEURISTIC_LIFETIME = 86_400_000;

/** The lifetime that the server states, if it does (RFC 9111 §4.2.1). An invalid one is 0. */
export function explicitLifetime(
  fields: Fields,
  directives: Directives,
  receivedAt: number,
): number | undefined {
  if (directives.has('no-cache')) return 0;
  const maxAge = durationOf(directives, 'max-age');
  if (maxAge !== undefined || !fields.has('expires')) return maxAge;
  const expires = parseHttpDate(fields.get('expires')) ?? -Infinity;
  return Math.max(expires - dateOf(fields, receivedAt), 0);
}

/** A tenth of the time since the last change, up to a day (§4.2.2). */
export function heuristicLifetime(fields: Fields, receivedAt: number): number {
  const modified = parseHttpDate(fields.get('last-modified')) ?? Infinity;
  const unchangedFor = Math.max(dateOf(fields, receivedAt) - modified, 0);
  return Math.min(unchangedFor * HEURISTIC_FRACTION, MAX_HEURISTIC_LIFETIME);
}

/** How old a response already is when it arrives (§4.2.3). */
export function initialAge(fields: Fields, requestedAt: number, receivedAt: number): number {
  // §5.1 takes the first member of a list and ignores an invalid one. Leading digits still count
  // here, or `7200.0` would win the response two more hours.
  const stated = toDuration(/^\d*/.exec(fields.get('age') ?? '')![0]);
  const delay = Math.max(receivedAt - requestedAt, 0);
  return Math.max(receivedAt - dateOf(fields, receivedAt), stated + delay);
}

/** Whether the response must never be used past its lifetime, not even offline (§4.2.4). */
export function forbidsStale(directives: Directives): boolean {
  return directives.has('must-revalidate') || directives.has('no-cache');
}

function dateOf(fields: Fields, receivedAt: number): number {
  return parseHttpDate(fields.get('date')) ?? receivedAt;
}
