import { checkOption } from './errors';
import type { Selector } from './target';
import { pathOf } from './url';

/** The `baseUrl` of the config without a slash at its end, or `undefined` if there is none. */
export function toBase(baseUrl: string | undefined): string | undefined {
  // An app whose API is on its own origin often has an empty string in its environment.
  if (baseUrl === undefined || baseUrl === '') return undefined;
  checkOption(
    'baseUrl',
    baseUrl,
    // A first segment with a dot is a host that lacks its scheme.
    typeof baseUrl === 'string' &&
      /^([a-z][a-z\d+.-]*:\/\/[^/?#\s]|\.*\/|[\w-]+(\/|$))[^?#\s]*$/i.test(baseUrl),
    ngDevMode &&
      "an absolute URL or a path with no query, such as 'https://example.com/v1' or '/v1'",
  );
  return baseUrl.replace(/\/+$/, '');
}

/** What follows the base in a URL, or `undefined` if the URL is not under it. */
export function afterBase(url: string, base: string | undefined): string | undefined {
  if (base === undefined || !url.startsWith(base)) return undefined;
  const rest = url.slice(base.length);
  return /^($|[/?#])/.test(rest) ? rest : undefined;
}

/** The selectors, and once more under the base those whose key or prefix starts with a slash. */
export function withBase(selectors: readonly Selector[], base: string): Selector[] {
  return selectors.flatMap((selector) => {
    const name = selector.lookup === undefined ? 'prefix' : 'lookup';
    const text = selector[name];
    const isRelative =
      selector.id === undefined && text?.startsWith('/') && afterBase(text, base) === undefined;
    return isRelative ? [selector, { ...selector, [name]: base + text }] : selector;
  });
}

/** Development only: the shortest start of the URL, up to a slash, that `fits` as a base. */
export function missingBase(url: string, fits: (base: string) => boolean): string | undefined {
  const slashes = [...pathOf(url).matchAll(/[^/:]\/(?!\/)/g)];
  return slashes.map(({ index }) => url.slice(0, index + 1)).find(fits);
}
