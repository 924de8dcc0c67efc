import type { HttpRequest } from '@angular/common/http';
import { bodyIdentity } from './body-identity';
import { type Bucket, toBuckets } from './cache-bucket';
import { LOGIN_HEADERS, sendsCookies } from './credentials';
import { checkOption } from './errors';
import type { CacheOptions } from './options';
import { pathOf, sortQuery, withoutFragment } from './url';

export const MEMORY = 'memory';
/** The scope of answers that are the same for everyone. No user's id has a control character. */
export const PUBLIC = '\u0001public';

/** Where an answer is filed: which requests it may serve, and which targets find it. */
export interface Address {
  /**
   * Equal for exactly the requests that may share an answer: a JSON array of their traits, then
   * the `lookup`. JSON delimits itself, so no value can pose as another. An empty array is left
   * out, unless the `lookup` could be taken for one.
   */
  readonly id: string;
  /** The key as the caller wrote it. */
  readonly key: string;
  /** The key in its one spelling. The entries that share it are the variants of the key. */
  readonly lookup: string;
  /** The URL without its query, by which writes invalidate. */
  readonly path: string;
  readonly scope: string | null;
  readonly version: string | null;
  readonly buckets: readonly Bucket[];
  readonly storage: string;
  /** Its request or rule says `ttl: Infinity`, so only a write that names it outdates it. */
  readonly pinned?: boolean;
}

/** The address of a request, or `undefined` if it can be neither cached nor shared. */
export function addressOf(
  request: HttpRequest<unknown>,
  options: CacheOptions,
  scope: string | null,
): Address | undefined {
  const { headers, method, responseType, integrity, redirect } = request;
  const url = withoutFragment(request.urlWithParams);
  const ownKey = keyOf(request, options);
  const lookup = ownKey ?? sortQuery(url);

  // Only what departs from a plain JSON GET is listed, so the common case serializes nothing.
  const traits: unknown[] = [];
  if (method !== 'GET') traits.push('method', method);
  if (responseType !== 'json') traits.push('type', responseType);
  if (options.mode === 'stateManagement') traits.push('mark', true);
  if (scope !== null) traits.push('scope', scope);
  else if (sendsCookies(request)) traits.push('cookies', true);
  if (request.credentials === 'omit') traits.push('cookies', false);
  // The browser checks these as it fetches, so only an answer fetched under them will do.
  if (integrity) traits.push('integrity', integrity);
  if (redirect && redirect !== 'follow') traits.push('redirect', redirect);
  if (request.body !== null && ownKey === undefined) {
    const body = bodyIdentity(request);
    if (body === undefined) return undefined;
    traits.push('body', [headers.get('content-type'), body]);
  }
  for (const name of headerNames(request)) {
    if (name === 'range' || name.startsWith('if-')) return undefined;
    if (tellsApart(name, options, scope)) traits.push(`:${name}`, headers.getAll(name));
  }

  return {
    id: traits.length || lookup[0] === '[' ? JSON.stringify(traits) + lookup : lookup,
    key: ownKey ?? url,
    lookup,
    path: pathOf(url),
    scope,
    version: options.version?.toString() ?? null,
    buckets: toBuckets(options.bucket),
    storage: options.storage ?? MEMORY,
    pinned: options.ttl === Infinity,
  };
}

export function isVisibleTo(address: Address, scope: string | null): boolean {
  return address.scope === scope || address.scope === PUBLIC;
}

/** What tells the variants of a key apart. */
export function traitsOf({ id, lookup }: Pick<Address, 'id' | 'lookup'>): string {
  return id.slice(0, id.length - lookup.length);
}

/** The address with the buckets of another added; the same object if it has them all. */
export function joinBuckets(address: Address, other: Address | undefined): Address {
  return !other || other.buckets.every((bucket) => address.buckets.includes(bucket))
    ? address
    : { ...address, buckets: [...new Set([...address.buckets, ...other.buckets])] };
}

/** What an option's function gave, as text. Objects and promises would all give the same text. */
export function textOf(option: string, value: unknown, expected: unknown): string {
  checkOption(option, value, typeof value === 'string' || typeof value === 'number', expected);
  return `${value}`;
}

function keyOf(request: HttpRequest<unknown>, { key }: CacheOptions): string | undefined {
  if (key === undefined) return undefined;
  const value = typeof key === 'function' ? key(request) : key;
  return textOf('key', value, ngDevMode && 'a string, a number or a function that gives one');
}

function headerNames({ headers }: HttpRequest<unknown>): string[] {
  const names = headers.keys();
  return names.length ? names.map((name) => name.toLowerCase()).sort() : names;
}

function tellsApart(header: string, { vary }: CacheOptions, scope: string | null): boolean {
  return (
    header === 'accept' ||
    header === 'accept-language' ||
    (scope === null && LOGIN_HEADERS.includes(header)) ||
    !!vary?.some((name) => name.toLowerCase() === header)
  );
}
