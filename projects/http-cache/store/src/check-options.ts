import {
  ɵcheckOption as checkOption,
  ɵmissingMethods as missingMethods,
  type StorageDriver,
} from 'ngx-http-cache/storage';
import { STORAGE_NAMES, type UntypedOptions } from './options';
import type { StoreSetOptions } from './typed-store';

// What an application may compute is always checked; names and shapes only in development.

export function check(name: string, value: unknown, isValid: boolean, expected: unknown): void {
  checkOption(500, name, value, isValid, expected);
}

export function checkOptions(options: UntypedOptions): void {
  const { name, version = 1 } = options;
  check('name', name, typeof name === 'string' && !!name, ngDevMode && 'a non-empty string');
  const isVersion = Number.isInteger(version) && version >= 1;
  check('version', version, isVersion, ngDevMode && 'a positive integer');
  if (ngDevMode) checkShapes(options);
}

export function checkSetOptions(options: StoreSetOptions): void {
  if (ngDevMode) {
    checkNames(options, ['ttl', 'idle', 'oneUse']);
    const { oneUse } = options;
    check('oneUse', oneUse, typeof (oneUse ?? false) === 'boolean', 'true or false');
  }
  for (const name of ['ttl', 'idle'] as const) {
    const duration = options[name] ?? 0;
    const isValid = typeof duration === 'number' && duration >= 0;
    check(name, duration, isValid, ngDevMode && 'a number of milliseconds, 0 or more');
  }
}

/** For development only. */
export function checkDriver(driver: StorageDriver): void {
  const expected = 'a function that at once gives an object with get, set, delete and keys';
  check('storage', driver, !missingMethods(driver).length, expected);
}

function checkShapes(options: UntypedOptions): void {
  checkNames(options, [
    'name',
    'defaults',
    'storage',
    'encryption',
    'version',
    'migrations',
    'schemas',
    'codecs',
  ]);
  const { defaults, storage = 'indexedDb', encryption, version = 1 } = options;
  const { migrations = {}, schemas = {}, codecs = {} } = options;
  const demand = (name: keyof UntypedOptions, isValid: boolean, expected: string): void =>
    check(name, options[name], isValid, expected);

  demand('defaults', isObject(defaults), 'an object with a value for each key');
  demand(
    'storage',
    typeof storage === 'function' || STORAGE_NAMES.includes(storage),
    `one of ${STORAGE_NAMES.join(', ')}, or a function that makes a driver`,
  );
  demand('encryption', !encryption || isFunction(encryption.ɵopen), 'the result of aesGcm()');
  demand(
    'migrations',
    isTable(migrations, (steps) => isTable(steps, isFunction)) &&
      Object.keys(migrations).every((to) => Number.isInteger(+to) && +to > 1 && +to <= version),
    `an object like { 2: { key: (old) => next } }, with numbers from 2 to \`version\` (${version})`,
  );
  demand(
    'schemas',
    isTable(schemas, (schema) => isFunction(schema) || '~standard' in Object(schema)),
    'an object with a Standard Schema or a type guard for each key that is to be checked',
  );
  demand('codecs', isTable(codecs, isCodec), 'an object like { key: { encode, decode } }');
}

function checkNames(options: object, known: readonly string[]): void {
  check('options', options, isObject(options), `an object with any of ${known.join(', ')}`);
  for (const [name, value] of Object.entries(options)) {
    const expected = `nothing: leave it out, since the options are ${known.join(', ')}`;
    check(name, value, known.includes(name), expected);
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isTable(table: unknown, fits: (member: unknown) => boolean): boolean {
  return (
    isObject(table) && Object.values(table).every((member) => member === undefined || fits(member))
  );
}

function isCodec(codec: unknown): boolean {
  return isFunction(Object(codec).encode) && isFunction(Object(codec).decode);
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
