import { CacheBucket } from './cache-bucket';
import type { CacheConfig } from './config';
import { checkOption } from './errors';
import type { CacheOptions } from './options';
import type { Nullable } from './storage-types';

/** Rejects a wrong duration in every build, and a wrong type or name in development. */
export function validateOptions(options: CacheOptions): void {
  checkAmount('ttl', options.ttl);
  checkAmount('idle', options.idle);
  checkAmount('maxStale', options.maxStale);
  checkAmount('networkTimeout', options.networkTimeout);
  if (ngDevMode) validateOptionTypes(options);
}

export function validateConfig(config: CacheConfig): void {
  validateOptions(config);
  validateLimits(config);
  config.rules?.forEach(validateOptions);
  if (ngDevMode) validateConfigTypes(config);
}

export function validateLimits(
  limits: Nullable<Pick<CacheConfig, 'maxEntries' | 'maxBytes'>>,
): void {
  checkAmount('maxEntries', limits.maxEntries);
  checkAmount('maxBytes', limits.maxBytes);
}

function checkAmount(name: string, value: unknown): void {
  if (value == null) return;
  const isAmount = typeof value === 'number' && value >= 0;
  checkOption(name, value, isAmount, ngDevMode && 'a number that is 0 or more, or to Infinity');
}

function validateOptionTypes(options: CacheOptions): void {
  const { bucket = [], vary = [], schema = Boolean } = options;
  checkType(options, 'cache', 'boolean');
  checkType(options, 'copy', 'boolean');
  checkType(options, 'public', 'boolean');
  checkType(options, 'staleIfError', 'boolean');
  checkType(options, 'key', 'string', 'number', 'function');
  checkType(options, 'version', 'string', 'number');
  checkType(options, 'storage', 'string');
  checkType(options, 'clearCachePredicate', 'function');
  checkChoice(options, 'mode', 'cache', 'stateManagement');
  checkChoice(
    options,
    'policy',
    'cache-first',
    'stale-while-revalidate',
    'cache-and-network',
    'network-first',
    'network-only',
    'cache-only',
  );
  const areBuckets = [bucket].flat().every((each) => isString(each) || each instanceof CacheBucket);
  checkOption('bucket', bucket, areBuckets, 'a name, a CacheBucket or an array of them');
  checkOption(
    'vary',
    vary,
    Array.isArray(vary) && vary.every(isString),
    'an array of header names',
  );
  const isSchema = typeof schema === 'function' || !!schema?.['~standard'];
  checkOption('schema', schema, isSchema, 'a Standard Schema or a type guard');
}

function validateConfigTypes(config: CacheConfig): void {
  checkType(config, 'scope', 'function');
  checkType(config, 'namespace', 'string');
  checkType(config, 'shouldFallBack', 'function');
  checkChoice(config, 'strategy', 'explicit', 'implicit');
  checkChoice(config, 'invalidateOnMutation', 'url', 'collection', 'all', 'none');
  for (const rule of config.rules ?? []) {
    const { match } = rule;
    checkChoice(rule, 'method', 'GET', 'POST');
    const isMatch = isString(match) || match instanceof RegExp || typeof match === 'function';
    checkOption('match', match, isMatch, 'a URL prefix, a RegExp or a predicate');
  }
}

function checkType<T>(options: T, name: keyof T & string, ...types: string[]): void {
  const value = options[name];
  const isValid = value === undefined || types.includes(typeof value);
  checkOption(name, value, isValid, `a ${types.join(' or a ')}`);
}

function checkChoice<T, K extends keyof T & string>(options: T, name: K, ...values: T[K][]): void {
  const value = options[name];
  const isValid = value === undefined || values.includes(value);
  checkOption(name, value, isValid, `one of '${values.join("', '")}'`);
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}
