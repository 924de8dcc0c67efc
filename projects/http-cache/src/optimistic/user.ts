import type { HttpRequest } from '@angular/common/http';
import type { Address } from '../model/address';
import type { Selector } from '../model/target';

/** Whom a request is made for, as the cache judges it: the scope, or else `Authorization`. */
export interface User {
  readonly scope: string | null;
  /** In JSON, as it stands in the id of an address. */
  readonly authorization?: string;
}

const AUTHORIZATION_TRAIT = '":authorization",';

export function userOf({ headers }: HttpRequest<unknown>, scope: string | null): User {
  const values = scope === null && headers.getAll('Authorization');
  return { scope, authorization: values ? JSON.stringify(values) : undefined };
}

/** Whether an entry is this user's, or nobody's in particular. */
export function isOpenTo({ scope, authorization }: User, address: Address): boolean {
  if (scope !== address.scope) return false;
  const isPersonal = !!authorization && address.id.includes(AUTHORIZATION_TRAIT);
  return !isPersonal || address.id.includes(AUTHORIZATION_TRAIT + authorization);
}

/** Whether an invalidation is a `clear()`: all that the cache hears of a logout without a scope. */
export function isClear(selectors: readonly Selector[]): boolean {
  return selectors.some((selector) => !Object.keys(selector).length);
}
