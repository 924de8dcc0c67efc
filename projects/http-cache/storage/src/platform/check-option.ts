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
