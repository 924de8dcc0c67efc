import type { HttpRequest, HttpResponse } from '@angular/common/http';
import type { CacheConfig, CacheRule } from './config';
import type { CacheOptions, ResolvedOptions } from './options';

/** Adds rules and app-wide defaults to a request's own options. No options mean no caching. */
export type OptionsResolver = (
  request: HttpRequest<unknown>,
  own: CacheOptions | undefined,
) => ResolvedOptions | undefined;

/** The members that are not `undefined`, so that spreading them overrides only what was given. */
export function given<T extends object>(options: T): Partial<T> {
  const result: Partial<T> = {};
  for (const name in options) if (options[name] !== undefined) result[name] = options[name];
  return result;
}

/** Layers a request's own options over the first matching rule, and that over the config. */
export function optionsResolver(config: CacheConfig): OptionsResolver {
  // `ttl` and `maxStale` stay out: the config's are a writer's defaults, not a reader's limits.
  const { idle, storage, vary, copy, policy, staleIfError, networkTimeout } = config;
  const defaults = given({ idle, storage, vary, copy, policy, staleIfError, networkTimeout });
  const rules = config.rules?.map((rule) => ({ ...rule })) ?? [];

  return (request, own) => {
    if (!own && request.method !== 'GET') return undefined;
    const rule = rules.find((rule) => matches(rule, request));
    if (own || rule) return layer(rule ? layer(defaults, rule) : defaults, own ?? {});
    return config.strategy === 'implicit' ? implicitOptions(defaults, request) : undefined;
  };
}

function layer(under: CacheOptions, over: CacheOptions): ResolvedOptions {
  const options: ResolvedOptions = Object.assign({}, under, given(over));
  if (over.storage) options.namesStorage = true;
  // A header that tells tenants apart app-wide must not be lost to a request that adds its own.
  if (under.vary && over.vary) options.vary = [...under.vary, ...over.vary];
  return options;
}

function matches({ match }: CacheRule, request: HttpRequest<unknown>): boolean {
  if (typeof match === 'function') return match(request);
  const url = request.urlWithParams;
  return typeof match === 'string' ? url.startsWith(match) : url.search(match) >= 0;
}

function implicitOptions(
  defaults: CacheOptions,
  { responseType, cache }: HttpRequest<unknown>,
): ResolvedOptions | undefined {
  if (responseType !== 'json' || cache === 'no-store') return undefined;
  const wantsNetwork = cache === 'reload' || cache === 'no-cache';
  return { ...defaults, policy: wantsNetwork ? 'network-only' : defaults.policy, admits };
}

function admits(response: HttpResponse<unknown>): boolean {
  const directives = response.headers.getAll('Cache-Control')?.join() ?? '';
  return !/(^|,)\s*(no-store|no-cache|max-age="?0+"?)\s*($|[,=])/i.test(directives);
}
