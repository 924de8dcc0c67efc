import { InjectionToken } from '@angular/core';

/** The options of `withHttpSemantics`. */
export interface HttpSemanticsOptions {
  /**
   * The lifetime of a response that states none. `'heuristic'`, the default, is a tenth of the time
   * since its `Last-Modified`, up to a day, and 0 without one. `'ttl'` is the config's `ttl`.
   */
  defaultLifetime?: 'heuristic' | 'ttl';
  /**
   * Other origins, such as `'https://api.example.com'`, whose CORS rules allow `If-None-Match` and
   * `If-Modified-Since`. These headers force a preflight, so no origin gets them unless listed.
   */
  validatorOrigins?: readonly string[];
}

export const SEMANTICS_OPTIONS = /* @__PURE__ */ new InjectionToken<Required<HttpSemanticsOptions>>(
  ngDevMode ? 'HTTP semantics options' : '',
);
