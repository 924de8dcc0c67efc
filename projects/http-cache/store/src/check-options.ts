import type { StorageDriver } from 'ngx-http-cache/storage';
import { invalidOption } from './errors';
import { STORAGE_NAMES, type UntypedOptions } from './options';
import type { StoreSetOptions } from './typed-store';

// What an application may compute is always checked; names and shapes only in development.

export function checkOptions(options: UntypedOptions): void {
  const { name, version = 1 } = options;
  if (typeof name !== 'string' || !name) {
    throw invalidOption('name', ngDevMode && 'a non-empty string');
  }
  if (!Number.isInteger(version) || version < 1) {
    throw invalidOption('version', ngDevMode && 'a positive integer');
  }
  if (ngDevMode) checkShapes(options);
}

export function checkSetOptions(options: StoreSetOptions): void {
  if (ngDevMode) {
    checkNames(options, ['ttl', 'idle', 'oneUse']);
    demand(typeof (options.oneUse ?? false) === 'boolean', 'oneUse', 'true or false');
  }
  for (const name of ['ttl', 'idle'] as const) {
    const duration = options[name];
    if (duration !== undefined && !(typeof duration === 'number' && duration >= 0)) {
      throw invalidOption(name, ngDevMode && 'a number of milliseconds, 0 or more');
    }
  }
}

/** For development only. */
export function checkDriver(driver: StorageDriver): void {
  demand(
    hasMethods(driver, 'get', 'set', 'delete', 'keys'),
    'storage',
    'a function that at once gives an object with get, set, delete and keys',
  );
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
  demand(isObject(defaults), 'defaults', 'an object with a value for each key');
  demand(
    typeof storage === 'function' || STORAGE_NAMES.includes(storage),
    'storage',
    `one of ${STORAGE_NAMES.join(', ')}, or a function that makes a driver`,
  );
  demand(!encryption || hasMethods(encryption, 'ɵopen'), 'encryption', 'the result of aesGcm()');
  demand(
    isTable(migrations, (steps) => isTable(steps, (step) => typeof step === 'function')) &&
      Object.keys(migrations).every((to) => Number.isInteger(+to) && +to > 1 && +to <= version),
    'migrations',
    `like { 2: { key: (old) => next } }, with no number below 2 or above \`version\` (${version})`,
  );
  demand(
    isTable(schemas, (schema) => typeof schema === 'function' || '~standard' in Object(schema)),
    'schemas',
    'an object with a Standard Schema or a type guard for each key that is to be checked',
  );
  demand(
    isTable(codecs, (codec) => hasMethods(codec, 'encode', 'decode')),
    'codecs',
    'like { key: { encode, decode } }',
  );
}

function checkNames(options: object, known: readonly string[]): void {
  demand(isObject(options), 'options', `an object with any of ${known.join(', ')}`);
  for (const name of Object.keys(options)) {
    demand(known.includes(name), name, `left out, since the options are ${known.join(', ')}`);
  }
}

function demand(holds: boolean, option: string, expected: string): void {
  if (!holds) throw invalidOption(option, expected);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isTable(table: unknown, fits: (member: unknown) => boolean): boolean {
  return (
    isObject(table) && Object.values(table).every((member) => member === undefined || fits(member))
  );
}

function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof Object(value)[name] === 'function');
}
