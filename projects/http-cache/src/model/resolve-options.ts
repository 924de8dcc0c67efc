import type { HttpRequest, HttpResponse } from '@angular/common/http';
import { ɵgiven as given } from 'ngx-http-cache/storage';
import { afterBase } from './base-url';
import type { CacheConfig, CacheRule } from './config';
import { repeatsCredential, secretsOf } from './credentials';
import type { CacheOptions, ResolvedOptions } from './options';
import { pathOf } from './url';

/** Adds rules and app-wide defaults to a request's own options. No options mean no caching. */
export type OptionsResolver = (
  request: HttpRequest<unknown>,
  own: CacheOptions | undefined,
) => ResolvedOptions | undefined;

/** Layers a request's own options over the first matching rule, and that over the config. */
export function optionsResolver(config: CacheConfig): OptionsResolver {
  // `ttl` and `maxStale` stay out: the config's are a writer's defaults, not a reader's limits.
  const { idle, storage, vary, copy, policy, staleIfError, networkTimeout, baseUrl } = config;
  const defaults = given({ idle, storage, vary, copy, policy, staleIfError, networkTimeout });
  const rules = config.rules?.map((rule) => ({ rule, options: layer(defaults, rule) })) ?? [];

  return (request, own) => {
    const { method, urlWithParams: url } = request;
    const relative = afterBase(url, baseUrl);
    // A rule with no method is for GETs, and adds to whatever else has options of its own.
    const plainMethod = own ? method : 'GET';
    const found = rules.find(
      ({ rule }) =>
        (rule.method ?? plainMethod) === method && matchesRule(rule, request, url, relative),
    );
    if (own) return layer(found?.options ?? defaults, own);
    if (found) return found.options;
    const isImplicit = config.strategy === 'implicit' && method === 'GET';
    const isInScope = baseUrl === undefined || relative !== undefined;
    return isImplicit && isInScope ? implicitOptions(defaults, request) : undefined;
  };
}

/** @param relative The URL without the `baseUrl`, if it is under that. */
export function matchesRule(
  { match, method }: CacheRule,
  request: HttpRequest<unknown>,
  url: string,
  relative?: string,
): boolean {
  if (typeof match === 'function') return match(request);
  return (
    matchesUrl(match, method, url) ||
    (relative !== undefined && matchesUrl(match, method, relative))
  );
}

function matchesUrl(match: string | RegExp, method: CacheRule['method'], url: string): boolean {
  if (typeof match !== 'string') return url.search(match) >= 0;
  // A prefix would turn `/search/saved` into a read along with `/search`.
  if (method === 'POST') return pathOf(url) === pathOf(match);
  // An app's prefixes mostly begin alike, so the last character rules one out soonest.
  const last = match.length - 1;
  return url[last] === match[last] && url.startsWith(match);
}

function layer(under: CacheOptions, over: CacheOptions): ResolvedOptions {
  const options: ResolvedOptions = Object.assign({}, under, given(over));
  if (over.storage) options.namesStorage = true;
  // A header that tells tenants apart app-wide must not be lost to a request that adds its own.
  if (under.vary && over.vary) options.vary = [...under.vary, ...over.vary];
  return options;
}

function implicitOptions(
  defaults: CacheOptions,
  request: HttpRequest<unknown>,
): ResolvedOptions | undefined {
  const { responseType, cache } = request;
  if (responseType !== 'json' || cache === 'no-store') return undefined;
  const wantsNetwork = cache === 'reload' || cache === 'no-cache';
  return Object.assign({ admits }, defaults, wantsNetwork && { policy: 'network-only' });
}

function admits(response: HttpResponse<unknown>, request: HttpRequest<unknown>): boolean {
  const directives = response.headers.getAll('Cache-Control')?.join() ?? '';
  return (
    !/(^|,)\s*(no-store|no-cache|max-age="?0+"?)\s*($|[,=])/i.test(directives) &&
    !repeatsCredential(response.body, secretsOf(request))
  );
}
