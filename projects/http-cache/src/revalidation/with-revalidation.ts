import type { HttpRequest } from '@angular/common/http';
import { inject, InjectionToken, provideEnvironmentInitializer } from '@angular/core';
import { ɵgiven as given, ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { CACHE, type CacheState } from '../core/cache-state';
import type { Extension } from '../core/extension';
import { type CacheFeature, provideExtensions } from '../core/feature';
import { Site } from '../core/site';
import { afterBase, missingBase } from '../model/base-url';
import { checkOption } from '../model/errors';
import { marksOf } from '../model/marks';
import type { Selector } from '../model/target';
import { pathOf } from '../model/url';
import { mutatedBy, type WriteTargets } from '../model/write';
import type { Bases } from './path-pattern';
import { type CompiledRule, compileRule, type RevalidationRule } from './rules';

/** The options of `withRevalidation`. */
export interface RevalidationOptions {
  /** The first that matches a write says what it outdates. With none, it outdates everything. */
  rules?: readonly RevalidationRule[] | null;
  /** Whether the user's reload of the page outdates everything too; `true` by default. */
  onReload?: boolean | null;
}

/** Everything but the entries whose request or rule says `ttl: Infinity`. */
const EVERYTHING: readonly Selector[] = [{ pinned: false }];

const RULES = /* @__PURE__ */ new InjectionToken<readonly CompiledRule[]>(
  ngDevMode ? 'HTTP cache revalidation rules' : '',
);

/**
 * Keeps the cache right about the app's own writes. After a write, each entry is checked with the
 * server before it is used again, and still answers offline. Rules narrow that down.
 *
 * @example
 * provideHttpCache(
 *   withRevalidation({ rules: [{ match: '/api/posts/:id/like', affects: ['/api/posts/:id'] }] }),
 * );
 */
export function withRevalidation(options?: RevalidationOptions | null): CacheFeature {
  const { rules = [], onReload = true } = given(options);
  checkOption('rules', rules, Array.isArray(rules), ngDevMode && 'an array of { match, affects }');
  checkOption('onReload', onReload, typeof onReload === 'boolean', ngDevMode && 'true or false');
  return {
    ɵproviders: [
      { provide: RULES, useValue: rules.map(compileRule) },
      provideExtensions(Revalidation),
      provideEnvironmentInitializer(() => onReload && outdateAfterReload()),
    ],
  };
}

function outdateAfterReload(): void {
  if (!isBrowser()) return;
  const [navigation] = (performance.getEntriesByType?.('navigation') ??
    []) as PerformanceNavigationTiming[];
  if (navigation?.type !== 'reload') return;
  void inject(CACHE).invalidate({ selectors: EVERYTHING, reason: 'automatic', kept: true });
}

/** Gives each write the targets of its rule, or else everything. */
class Revalidation implements Partial<Extension> {
  readonly #rules = inject(RULES);
  readonly #site = new Site();

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {}

  targetsOf(request: HttpRequest<unknown>): WriteTargets {
    const { baseUrl, invalidateOnMutation = 'none' } = this.cache.settings;
    const { url, method, context } = request;
    let bases: Bases = [];
    if (baseUrl !== undefined) {
      // Resolved, since one app may spell a URL relative in one place and absolute in another.
      const base = this.#site.resolve(`${baseUrl}/`);
      const target = this.#site.resolve(url);
      if (base && afterBase(`${target}`, pathOf(base.href)) === undefined) {
        return this.next.targetsOf(request);
      }
      bases = [...new Set([baseUrl, ...(base ? this.#site.spellingsOf(base) : [])])];
    }

    const { invalidates = [], namesTargets } = marksOf(context);
    const own = { path: pathOf(url) };
    const affected = this.#affectedBy(request, bases) ?? (namesTargets ? [] : EVERYTHING);
    return {
      deleted: [
        ...invalidates,
        ...mutatedBy(url, invalidateOnMutation),
        ...(method === 'DELETE' ? [own] : []),
      ],
      outdated: [own, ...affected],
    };
  }

  /** What the first matching rule says. */
  #affectedBy(request: HttpRequest<unknown>, bases: Bases): readonly Selector[] | undefined {
    const { activity, warnings } = this.cache;
    try {
      for (const rule of this.#rules) {
        const affected = rule(request, bases);
        if (!affected) continue;
        if (ngDevMode) warnings?.noteRuleMatch();
        return affected;
      }
      if (ngDevMode && !bases.length) {
        const fits = (base: string): boolean => this.#rules.some((rule) => rule(request, [base]));
        warnings?.suggestBase(missingBase(request.url, fits));
      }
      return undefined;
    } catch (error) {
      // Outdating too much costs requests. Outdating too little shows a wrong screen.
      activity.report(error);
      return EVERYTHING;
    }
  }
}
