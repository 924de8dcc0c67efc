import type { Fields } from './fields';

/** The arguments of each directive, one per occurrence; `undefined` where it has none. */
export type Directives = ReadonlyMap<string, readonly (string | undefined)[]>;

/** RFC 9111 §1.2.2 has larger numbers of seconds count as this. */
const MAX_SECONDS = 2_147_483_648;

/**
 * The directives of a request or a response. A header that does not parse grants nothing: it reads
 * as `no-cache`, and as `no-store` too if those words are anywhere in it.
 */
export function directivesOf(fields: Fields, isShared = false): Directives {
  const pragma = /no-cache/i.test(fields.get('pragma') ?? '') ? 'no-cache' : '';
  const text = fields.get('cache-control') ?? pragma;
  const directives =
    parse(text) ?? parse(/no-store/i.test(text) ? 'no-cache, no-store' : 'no-cache')!;
  return isShared ? forSharedCache(directives) : directives;
}

/** A directive's seconds as milliseconds: the least if it is repeated, and 0 if it is invalid. */
export function durationOf(directives: Directives, name: string): number | undefined {
  return directives.get(name)?.reduce((least, text) => Math.min(least, toDuration(text)), Infinity);
}

/** Whole seconds as milliseconds, and 0 for anything else. */
export function toDuration(seconds = ''): number {
  return /^\d+$/.test(seconds) ? Math.min(+seconds, MAX_SECONDS) * 1000 : 0;
}

/** Puts the directives that bind only shared caches in the terms of those that bind all. */
function forSharedCache(directives: Directives): Directives {
  const shared = new Map(directives);
  const maxAge = directives.get('s-maxage');
  if (maxAge) shared.set('max-age', maxAge);
  if (maxAge || directives.has('proxy-revalidate')) shared.set('must-revalidate', [undefined]);
  return shared;
}

function parse(text: string): Directives | undefined {
  const member =
    /[\s,]*(?:$|([\w!#$%&'*+.^`|~-]+)(?:=(?:([\w!#$%&'*+.^`|~-]+)|"((?:[^"\\]|\\.)*)"))?\s*(?:,|$))/y;
  const directives = new Map<string, (string | undefined)[]>();
  while (member.lastIndex < text.length) {
    const match = member.exec(text);
    if (!match) return undefined;
    const [, spelling, token, quoted] = match;
    if (!spelling) break;
    const name = spelling.toLowerCase();
    if (!directives.has(name)) directives.set(name, []);
    directives.get(name)!.push(token ?? quoted);
  }
  return directives;
}
