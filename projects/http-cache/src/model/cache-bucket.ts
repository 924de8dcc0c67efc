/**
 * A group of entries that are deleted together.
 *
 * With a name it equals that name. Without one it equals only itself and lasts for the page, so
 * its entries stay in memory.
 */
export class CacheBucket {
  constructor(readonly name?: string) {}

  // Private, so that TypeScript accepts no other object with a `name` as a bucket.
  declare private readonly brand: never;
}

/** A bucket's name, or the anonymous bucket itself. */
export type Bucket = string | CacheBucket;

const NONE: readonly Bucket[] = [];

export function toBuckets(buckets?: Bucket | readonly Bucket[]): readonly Bucket[] {
  if (buckets === undefined) return NONE;
  const list: readonly Bucket[] = Array.isArray(buckets) ? buckets : [buckets];
  return list.map((bucket) => (bucket as CacheBucket).name ?? bucket);
}
