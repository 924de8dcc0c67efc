import type { HttpRequest } from '@angular/common/http';
import { checkOption } from '../model/errors';
import { type CacheTarget, type Selector, toSelectors } from '../model/target';
import { pathOf } from '../model/url';
import { type Bases, type Params, PathPattern, underBase } from './path-pattern';

/** Says which entries some writes can change, so that the others stay fresh. */
export interface RevalidationRule {
  /** A path pattern such as `'/posts/:id/like'`, a RegExp for the URL, or a test of the request. */
  match: string | RegExp | ((request: HttpRequest<unknown>) => boolean);
  /** Limits the rule to writes with this method. */
  method?: string | null;
  /**
   * What such a write outdates besides its own URL. A string is a path pattern, whose `:name` takes
   * the value that it had in `match`.
   */
  affects: readonly CacheTarget[] | ((request: HttpRequest<unknown>) => readonly CacheTarget[]);
}

/** What a write outdates by one rule, or `undefined` if the rule is not for it. */
export type CompiledRule = (request: HttpRequest<unknown>, bases: Bases) => Selector[] | undefined;

/** Throws on a wrong rule, so that the error points at the config and not at a later write. */
export function compileRule(rule: RevalidationRule): CompiledRule {
  const { match, method, affects } = Object(rule) as RevalidationRule;
  const isMatch =
    typeof match === 'string' || typeof match === 'function' || match instanceof RegExp;
  checkOption('match', match, isMatch, ngDevMode && 'a path pattern, a RegExp or a predicate');
  const isMethod =
    method == null || (typeof method === 'string' && /^(?!GET$|HEAD$)\w+$/i.test(method));
  checkOption('method', method, isMethod, ngDevMode && "the method of a write, such as 'POST'");
  const pattern = typeof match === 'string' ? new PathPattern(match, 'match') : match;
  if (typeof affects !== 'function') selectorsOf(affects, [], {});

  return (request, bases) => {
    if (method && method.toUpperCase() !== request.method) return undefined;
    const params = paramsOf(pattern, request, bases);
    return (
      params &&
      selectorsOf(typeof affects === 'function' ? affects(request) : affects, bases, params)
    );
  };
}

/** `undefined` if the request does not match. */
function paramsOf(
  match: PathPattern | Exclude<RevalidationRule['match'], string>,
  request: HttpRequest<unknown>,
  bases: Bases,
): Params | undefined {
  const url = request.urlWithParams;
  if (match instanceof PathPattern) {
    const found = match.toRegExp(bases).exec(pathOf(url));
    return found ? match.paramsOf(found) : undefined;
  }
  const isMatch = typeof match === 'function' ? match(request) : underBase(match, bases).test(url);
  return isMatch ? {} : undefined;
}

function selectorsOf(targets: readonly CacheTarget[], bases: Bases, params: Params): Selector[] {
  const expected = ngDevMode && 'an array of path patterns and other targets, or [] for none';
  checkOption('affects', targets, Array.isArray(targets), expected);
  return targets.flatMap((target) => {
    if (Array.isArray(target)) return selectorsOf(target, bases, params);
    if (target instanceof RegExp) return { test: underBase(target, bases) };
    if (typeof target !== 'string') return toSelectors(target);
    return { paths: new PathPattern(target, 'affects').toRegExp(bases, params).source };
  });
}
