import type { HttpHeaders } from '@angular/common/http';

/** Header fields by lower-case name, with repeated lines combined. */
export type Fields = ReadonlyMap<string, string>;

/** Asks only for the names that exist, since a response from the transfer cache warns of others. */
export function fieldsOf(headers: HttpHeaders): Fields {
  return new Map(
    headers.keys().map((name) => [name.toLowerCase(), headers.getAll(name)!.join(', ').trim()]),
  );
}

/** The members of a field that lists header names, in lower case. */
export function namesIn(value = ''): string[] {
  return value
    .split(',')
    .map((name) => name.trim().toLowerCase())
    .filter(Boolean);
}
