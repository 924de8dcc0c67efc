import { HttpRequest, type HttpResponse } from '@angular/common/http';
import type { CacheState } from '../core/cache-state';
import { type Address, joinBuckets } from '../model/address';
import { copyBody } from '../model/copy-body';
import { checkOption } from '../model/errors';
import { marksOf } from '../model/marks';
import type { CacheOptions } from '../model/options';
import type { Selector } from '../model/target';
import { looksLikeUrl } from '../model/url';

/** The work of `CacheManager.set`. `variants` selects the key in the current scope. */
export function setEntry(
  cache: CacheState,
  key: string,
  variants: readonly Selector[],
  response: HttpResponse<unknown>,
  given: CacheOptions & { request?: HttpRequest<unknown> },
): Promise<void> | void {
  const url = cache.settings.withBase([{ lookup: key }]).at(-1)!.lookup!;
  const request = given.request ?? new HttpRequest('GET', url);
  const marked = marksOf(request.context).options;
  const isUrl = given.request ? [key, url].includes(request.urlWithParams) : looksLikeUrl(key);
  const own = { ...marked, ...given, key: isUrl && marked?.key !== key ? undefined : key };
  const options = cache.settings.resolve(request, own)!;
  const seed = cache.locate(request, options)!;
  checkOption('request', request, !!seed, ngDevMode && 'a request that can be cached');

  const readdress = (variant: Address): Address => ({
    ...joinBuckets(variant, seed),
    version: given.version === undefined ? variant.version : seed.version,
    // Another variant may be known by a credential, which must stay out of a storage.
    storage: (given.storage && variant.id === seed.id ? seed : variant).storage,
  });
  if (!given.request && !cache.memory.newestFirst(variants).length)
    void cache.steps.loadAll(variants);
  const newest = given.request
    ? cache.memory.get(seed.id)
    : cache.memory.newestFirst(variants).find((entry) => entry.response);
  const address = newest ? readdress(newest.address) : seed;
  const body = copyBody(response.body);
  return cache.invalidate({
    selectors: variants,
    reason: 'automatic',
    replacement: cache.createEntry(address, response.clone({ body }), options, Date.now()),
    readdress: newest || given.request ? undefined : readdress,
  });
}
