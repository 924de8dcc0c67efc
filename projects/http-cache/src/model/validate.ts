import { invalidOption } from './errors';
import { CacheBucket } from './cache-bucket';
import type { CacheConfig } from './config';
import type { CacheOptions } from './options';

/** Rejects a wrong duration in every build, and a wrong type or name in development. */
export function validateOptions(options: CacheOptions): void {
  validateAmount('ttl', options.ttl);
  validateAmount('idle', options.idle);
  validateAmount('maxStale', options.maxStale);
  validateAmount('networkTimeout', options.networkTimeout);
  if (ngDevMode) validateOptionTypes(options);
}

export function validateConfig(config: CacheConfig): void {
  validateOptions(config);
  validateLimits(config);
  config.rules?.forEach(validateOptions);
  if (ngDevMode) validateConfigTypes(config);
}

export function validateLimits(limits: Pick<CacheConfig, 'maxEntries' | 'maxBytes'>): void {
  validateAmount('maxEntries', limits.maxEntries);
  validateAmount('maxBytes', limits.maxBytes);
}

function validateAmount(name: string, value: unknown): void {
  if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
    throw invalidOption(name, value, ngDevMode && 'a number that is 0 or more, or to Infinity');
  }
}

function validateOptionTypes(options: CacheOptions): void {
  const { bucket, vary, schema } = options;
  expectType(options, 'cache', 'boolean');
  expectType(options, 'copy', 'boolean');
  expectType(options, 'staleIfError', 'boolean');
  expectType(options, 'key', 'string', 'number', 'function');
  expectType(options, 'version', 'string', 'number');
  expectType(options, 'storage', 'string');
  expectType(options, 'clearCachePredicate', 'function');
  expectOneOf(options, 'mode', 'cache', 'stateManagement');
  expectOneOf(
    options,
    'policy',
    'cache-first',
    'stale-while-revalidate',
    'cache-and-network',
    'network-first',
    'network-only',
    'cache-only',
  );
  if (bucket !== undefined && ![bucket].flat().every(isBucket)) {
    throw invalidOption('bucket', bucket, 'a name, a CacheBucket or an array of them');
  }
  if (vary !== undefined && !(Array.isArray(vary) && vary.every(isString))) {
    throw invalidOption('vary', vary, 'an array of header names');
  }
  if (schema !== undefined && typeof schema !== 'function' && !schema?.['~standard']) {
    throw invalidOption('schema', schema, 'a Standard Schema or a type guard');
  }
}

function validateConfigTypes(config: CacheConfig): void {
  expectType(config, 'scope', 'function');
  expectType(config, 'namespace', 'string');
  expectType(config, 'shouldFallBack', 'function');
  expectOneOf(config, 'strategy', 'explicit', 'implicit');
  expectOneOf(config, 'invalidateOnMutation', 'url', 'collection', 'all', 'none');
  for (const { match } of config.rules ?? []) {
    if (!isString(match) && !(match instanceof RegExp) && typeof match !== 'function') {
      throw invalidOption('match', match, 'a URL prefix, a RegExp or a predicate');
    }
  }
}

function expectType<T>(options: T, name: keyof T & string, ...types: string[]): void {
  const value = options[name];
  if (value !== undefined && !types.includes(typeof value)) {
    throw invalidOption(name, value, `a ${types.join(' or a ')}`);
  }
}

function expectOneOf<T, K extends keyof T & string>(options: T, name: K, ...values: T[K][]): void {
  const value = options[name];
  if (value !== undefined && !values.includes(value)) {
    throw invalidOption(name, value, `one of '${values.join("', '")}'`);
  }
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

function isBucket(value: unknown): boolean {
  return isString(value) || value instanceof CacheBucket;
}
