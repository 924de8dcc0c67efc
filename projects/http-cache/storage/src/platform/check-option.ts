import { cacheError } from './cache-error';

/**
 * Throws the error `code` unless `isValid`. Its text names the option, its value and the fix.
 *
 * @param expected Completes "Set it to …". Pass it as `ngDevMode && '…'`.
 */
export function checkOption(
  code: number,
  name: string,
  value: unknown,
  isValid: boolean,
  expected: unknown,
): void {
  if (isValid) return;
  throw cacheError(
    code,
    ngDevMode && `The option \`${name}\` is ${describe(value)}. Set it to ${expected}.`,
  );
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return value && typeof value === 'object'
    ? `{ ${Object.keys(value).join(', ')} }`
    : String(value);
}

/** Options as a caller may write them, where `null` means "not given", as `undefined` does. */
export type Nullable<T> = { [K in keyof T]: undefined extends T[K] ? T[K] | null : T[K] };

/** A copy of the options with only the members that were given. */
export function given<T extends object>(options: T | null | undefined): Given<T> {
  const result: Partial<T> = {};
  for (const name in options) if (options[name] != null) result[name] = options[name];
  return result as Given<T>;
}

type Given<T> = { [K in keyof T]: Exclude<T[K], null> };
