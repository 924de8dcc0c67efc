import { HttpRequest, type HttpResponse } from '@angular/common/http';
import type { CacheOptions } from '../model/options';
import type { CacheState } from '../core/cache-state';
import { invalidOption } from '../model/errors';
import { copyBody } from '../model/copy-body';
import { type Address, joinBuckets } from '../model/address';
import { marksOf } from '../model/marks';
import { looksLikeUrl } from '../model/url';
import type { Selector } from '../model/target';

/** The work of `CacheManager.set`. `variants` selects the key in the current scope. */
export function setEntry(
  cache: CacheState,
  key: string,
  variants: readonly Selector[],
  response: HttpResponse<unknown>,
  given: CacheOptions & { request?: HttpRequest<unknown> },
): Promise<void> | undefined {
  const { backing } = cache.hooks;
  const request = given.request ?? new HttpRequest('GET', key);
  const isOwnKey = given.request ? key !== request.urlWithParams : !looksLikeUrl(key);
  const own = { ...marksOf(request.context).options, ...given, key: isOwnKey ? key : undefined };
  const options = cache.settings.resolve?.(request, own) ?? own;
  const seed = cache.locate(request, options);
  if (!seed) {
    throw invalidOption('request', request, ngDevMode && 'a request that can be cached');
  }

  const readdress = (variant: Address): Address => ({
    ...joinBuckets(variant, seed),
    version: given.version === undefined ? variant.version : seed.version,
    // Another variant may be known by a credential, which must stay out of a storage.
    storage: (given.storage && variant.id === seed.id ? seed : variant).storage,
  });
  if (!given.request && !cache.memory.newestFirst(variants).length) void backing?.loadAll(variants);
  const newest = given.request
    ? cache.memory.get(seed.id)
    : cache.memory.newestFirst(variants).find((entry) => entry.response);
  const address = newest ? readdress(newest.address) : seed;
  const body = copyBody(response.body);
  const entry = cache.createEntry(address, response.clone({ body }), options, Date.now());

  const durability = backing?.replace(
    variants,
    entry,
    newest || given.request ? undefined : readdress,
  );
  cache.forget(variants, entry);
  return durability;
}
