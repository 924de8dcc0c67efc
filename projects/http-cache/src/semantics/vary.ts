import type { Entry } from '../model/entry';
import { type Fields, namesIn } from './fields';

type Varied = NonNullable<Entry['varied']>;

/**
 * What a request sent for the headers that its response varies on (RFC 9111 §4.1). It is
 * `undefined` where no other request can match: under `*`, or a `Vary` that does not parse.
 */
export function variedBy(response: Fields, request: Fields): Varied | undefined {
  const names = namesIn(response.get('vary'));
  if (!names.every((name) => /^[\w!#$%&'+.^`|~-]+$/.test(name))) return undefined;
  return Object.fromEntries(names.map((name) => [name, request.get(name) ?? null]));
}

export function matchesVaried(varied: Varied, request: Fields): boolean {
  return Object.entries(varied).every(([name, value]) => (request.get(name) ?? null) === value);
}
