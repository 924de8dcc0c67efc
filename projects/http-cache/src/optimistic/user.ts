import type { HttpRequest } from '@angular/common/http';
import { type Address, PUBLIC } from '../model/address';
import type { Selector } from '../model/target';

/** Whom a request is made for, as the cache judges it: the scope, or else `Authorization`. */
export interface User {
  readonly scope: string | null;
  /** In JSON, as it stands in the id of an address. */
  readonly authorization?: string;
  /** The request's values of the headers in `vary`, such as a tenant, by name and in JSON. */
  readonly varied: readonly (readonly [name: string, values: string])[];
}

export function userOf(
  { headers }: HttpRequest<unknown>,
  scope: string | null,
  vary: readonly string[] = [],
): User {
  const values = scope === null && headers.getAll('Authorization');
  // An `Accept-` header picks a form of the same data.
  const names = vary.filter((name) => headers.has(name) && !/^accept\b/i.test(name));
  return {
    scope,
    authorization: values ? JSON.stringify(values) : undefined,
    varied: names.map((name) => [name.toLowerCase(), JSON.stringify(headers.getAll(name))]),
  };
}

/** Whether an entry is this user's, or nobody's in particular. */
export function isOpenTo({ scope, authorization, varied }: User, address: Address): boolean {
  const fits = (name: string, values?: string): boolean => {
    const trait = `":${name}",`;
    return !values || !address.id.includes(trait) || address.id.includes(trait + values);
  };
  return (
    (scope === address.scope || address.scope === PUBLIC) &&
    fits('authorization', authorization) &&
    varied.every((header) => fits(...header))
  );
}

/** Whether an invalidation is a `clear()`: all that the cache hears of a logout without a scope. */
export function isClear(selectors: readonly Selector[]): boolean {
  return selectors.some((selector) => !Object.keys(selector).length);
}
