import { InjectionToken } from '@angular/core';
import { ɵcheckOption as checkOption } from 'ngx-http-cache/storage';

/** A hit whose body is not the one that the server gives. */
export interface CacheMismatch {
  /** The key of the entry. */
  readonly key: string;
  /** The first place that differs, such as `posts[0].likes`. It is empty for the body as a whole. */
  readonly path: string;
  /** What the entry has at that place. */
  readonly cached: unknown;
  /** What the server has there, or `undefined` if it has nothing. */
  readonly actual: unknown;
  /** This page's writes since the entry was stored, oldest first. Refused ones are left out. */
  readonly writes: readonly { readonly method: string; readonly url: string }[];
}

export interface CacheAuditOptions {
  /** The share of the hits to repeat, from 0 to 1. The default is all of them. */
  readonly sample?: number | null;
  /** The names of members that always differ, such as a timestamp. They are skipped at any depth. */
  readonly ignore?: readonly string[] | null;
  /** Takes the place of the warning in the console. It runs in an injection context. */
  readonly onMismatch?: ((mismatch: CacheMismatch) => void) | null;
}

export const AUDIT_OPTIONS = /* @__PURE__ */ new InjectionToken<CacheAuditOptions>(
  ngDevMode ? 'HTTP cache audit options' : '',
);

const WRONG_OPTION = 601;

export function checkOptions(options: CacheAuditOptions): void {
  const isObject = typeof options === 'object' && !Array.isArray(options);
  checkOption(WRONG_OPTION, 'options', options, isObject, ngDevMode && 'an object');

  const { sample, ignore, onMismatch, ...others } = options;
  const check = (name: string, value: unknown, isValid: boolean, expected: unknown): void =>
    checkOption(WRONG_OPTION, name, value, value == null || isValid, expected);
  const isShare = typeof sample === 'number' && sample >= 0 && sample <= 1;
  const areNames = Array.isArray(ignore) && ignore.every((name) => typeof name === 'string');
  check('sample', sample, isShare, ngDevMode && 'a number from 0 to 1');
  check('ignore', ignore, areNames, ngDevMode && "an array of member names, such as ['sentAt']");
  check('onMismatch', onMismatch, typeof onMismatch === 'function', ngDevMode && 'a function');
  for (const [name, value] of Object.entries(others)) {
    check(
      name,
      value,
      false,
      ngDevMode && 'nothing: the options are sample, ignore and onMismatch',
    );
  }
}
