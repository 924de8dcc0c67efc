import type { HttpHeaders, HttpResponse } from '@angular/common/http';
import { fieldsOf, namesIn } from './fields';

/** They concern one connection or one proxy (RFC 9111 §3.1). */
const HOP_BY_HOP =
  /^(connection|keep-alive|te|transfer-encoding|upgrade|proxy-(connection|authenticate|authentication-info|authorization))$/;

/** They describe the bytes that the stored body was made from, which a 304 does not bring (§3.2). */
const OF_THE_BODY = /^content-(length|encoding|range|md5|digest)$/;

/** The headers that a cache may keep. */
export function storableHeaders(headers: HttpHeaders): HttpHeaders {
  const fields = fieldsOf(headers);
  const listed = namesIn(fields.get('connection'));
  return [...fields.keys()]
    .filter((name) => HOP_BY_HOP.test(name) || listed.includes(name))
    .reduce((kept, name) => kept.delete(name), headers);
}

/** The stored headers, brought up to date by those of a 304. */
export function updatedHeaders(stored: HttpHeaders, notModified: HttpHeaders): HttpHeaders {
  const update = storableHeaders(notModified);
  // The age starts again with the 304, also where that leaves these two out.
  const undated = stored.delete('age').delete('date');
  return update
    .keys()
    .filter((name) => !OF_THE_BODY.test(name.toLowerCase()))
    .reduce((headers, name) => headers.set(name, update.getAll(name)!), undated);
}

/** A response from an entry says how old it is (§4). */
export function withAge(response: HttpResponse<unknown>, age: number): HttpResponse<unknown> {
  const seconds = Math.floor(Math.max(age, 0) / 1000);
  return response.clone({ headers: response.headers.set('Age', `${seconds}`) });
}
