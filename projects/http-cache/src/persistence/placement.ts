import type { HttpRequest } from '@angular/common/http';
import { type Address, MEMORY, PUBLIC } from '../model/address';
import {
  hasCredentials,
  hasLoginHeader,
  SECRET_HEADER,
  showsCredential,
} from '../model/credentials';
import type { Entry } from '../model/entry';
import type { CacheOptions } from '../model/options';
import type { KeptOutReason } from './records/errors';

/** An address that is in memory although it had asked for a storage. */
export interface Diverted extends Address {
  readonly keptOut?: { readonly storage: string; readonly reason: KeptOutReason };
}

export function divert(address: Address, reason: KeptOutReason): Diverted {
  return { ...address, storage: MEMORY, keptOut: { storage: address.storage, reason } };
}

/** Whether the identity of the request, which its record spells out, holds a credential. */
export function isKnownByCredential(
  { scope }: Address,
  { headers, urlWithParams: url }: HttpRequest<unknown>,
  { vary }: CacheOptions,
): boolean {
  return (
    (scope === null && hasLoginHeader(headers)) ||
    !!vary?.some((name) => SECRET_HEADER.test(name) && headers.has(name)) ||
    showsCredential(url)
  );
}

/** The same for the headers that the server said its response varies on. */
export function variesByCredential({ varied = {} }: Entry): boolean {
  return Object.entries(varied).some(([name, value]) => value !== null && SECRET_HEADER.test(name));
}

/** Whether the answer may be meant for one user, and so has no place in a shared cache. */
export function isPersonal({ scope }: Address, request: HttpRequest<unknown>): boolean {
  if (scope === PUBLIC) return false;
  return (
    scope !== null ||
    hasCredentials(request) ||
    request.credentials === 'same-origin' ||
    request.headers.keys().some((name) => SECRET_HEADER.test(name))
  );
}
