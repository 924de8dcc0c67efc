import type { FlightLogs } from './flight-logs';
import type { Site } from './site';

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

/** The feature's settings and state in one cache. */
export interface Semantics extends Required<HttpSemanticsOptions> {
  readonly site: Site;
  readonly logs: FlightLogs;
}
