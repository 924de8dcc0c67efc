import type { HttpRequest } from '@angular/common/http';
import type { CacheState } from '../core/cache-state';
import { missingBase } from '../model/base-url';
import { matchesRule } from '../model/resolve-options';

/** Development only: warns if no rule of the config takes the request, but one would with a `baseUrl`. */
export function suggestBase(
  { settings, warnings }: CacheState,
  request: HttpRequest<unknown>,
): void {
  const { rules = [], baseUrl } = settings;
  const url = request.urlWithParams;
  const own = rules.filter(
    ({ match, method = 'GET' }) => typeof match !== 'function' && method === request.method,
  );
  const fits = (rest: string): boolean => own.some((rule) => matchesRule(rule, request, rest));
  if (baseUrl !== undefined || !own.length) return;
  if (fits(url)) warnings?.noteRuleMatch();
  else warnings?.suggestBase(missingBase(url, (base) => fits(url.slice(base.length))));
}
