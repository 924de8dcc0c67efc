import type { ɵcore as core } from 'ngx-http-cache';

export interface StoredSelector extends Omit<core.Selector, 'bucket' | 'test'> {
  readonly bucket?: string;
  readonly pattern?: readonly [source: string, flags: string];
}

/**
 * A predicate or an anonymous bucket cannot be stored. Leaving it out makes the selector match
 * more, which costs a miss, where matching less would serve a wrong answer.
 */
export function storeSelector({ bucket, test, ...rest }: core.Selector): StoredSelector {
  return {
    ...rest,
    bucket: typeof bucket === 'string' ? bucket : undefined,
    pattern: test instanceof RegExp ? [test.source, test.flags] : undefined,
  };
}

export function restoreSelector({ pattern, ...rest }: StoredSelector): core.Selector {
  if (pattern) return { ...rest, test: new RegExp(...pattern) };
  // An empty selector would pass for `clear()`, at which views drop their value instead of refreshing.
  return Object.keys(rest).length ? rest : { prefix: '' };
}

/** The selectors of both lists, without those of the second that the first has too. */
export function unite(
  first: readonly core.Selector[] = [],
  second: readonly core.Selector[] = [],
): core.Selector[] {
  return [...first, ...second.filter((one) => !first.some((other) => isSame(one, other)))];
}

function isSame(a: core.Selector, b: core.Selector): boolean {
  const names = Object.keys({ ...a, ...b }) as (keyof core.Selector)[];
  const comparable = (member: unknown): unknown =>
    member instanceof RegExp ? `${member}` : member;
  return names.every((name) => comparable(a[name]) === comparable(b[name]));
}
