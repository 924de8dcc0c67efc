/** The text before the first `mark`, or all of it. */
function before(text: string, mark: string): string {
  const index = text.indexOf(mark);
  return index < 0 ? text : text.slice(0, index);
}

export function withoutFragment(url: string): string {
  return before(url, '#');
}

/** The URL without query, fragment or trailing slash: what a write to it invalidates. */
export function pathOf(url: string): string {
  const path = before(withoutFragment(url), '?');
  return path.endsWith('/') ? path.slice(0, -1) : path;
}

/**
 * Orders the pairs of a query by name, keeping those of one group in their order. It works on
 * the raw text, because `URLSearchParams` would merge distinct invalid escapes.
 */
export function sortPairs(query: string): string {
  return query
    .split('&')
    .sort((a, b) => compare(groupOf(a), groupOf(b)))
    .join('&');
}

/** The name of a pair. For a part of a sort order, such as `order[date]`, the name of the whole. */
function groupOf(pair: string): string {
  return before(pair, '=').replace(/((?:sort|order)[\w-]*(?:]|%5D)?)(?:[[.(]|%5B).*/i, '$1');
}

/** One spelling for URLs that differ only in the order of differently named params. */
export function sortQuery(url: string): string {
  const start = url.includes('&') ? url.indexOf('?') + 1 : 0;
  return start ? url.slice(0, start) + sortPairs(url.slice(start)) : url;
}

/** Whether a key given to `CacheManager` may be a URL, as opposed to a name like `user#7`. */
export function looksLikeUrl(key: string): boolean {
  return /^[^#]*[/?]/.test(key);
}

export function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** `undefined` for what is no URL: a header or an option may hold anything. */
export function parseUrl(url: string, base?: string | URL): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}
