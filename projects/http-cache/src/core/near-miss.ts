import { warn } from '../model/errors';
import type { Selector } from '../model/target';
import type { ReadonlyMemory } from './memory';

/** Scanning more would make deletes slow in development. */
const MAX_SCANNED = 1000;

/** Development only: warns where a key finds no entry, and seems to mean something that exists. */
export function warnOfNearMisses(memory: ReadonlyMemory, selectors: readonly Selector[]): void {
  const found = selectors.flatMap(({ lookup }) =>
    lookup && memory.select({ lookup }).length ? lookup : [],
  );
  for (const { lookup } of selectors) {
    // A key that was found under the `baseUrl` is no miss.
    if (lookup === undefined || found.some((key) => key.endsWith(lookup))) continue;
    const hint = hintFor(memory, lookup);
    if (hint) warn(105, `No entry has the key ${JSON.stringify(lookup)}, but ${hint}`);
  }
}

function hintFor(memory: ReadonlyMemory, key: string): string | undefined {
  if (memory.select({ bucket: key }).length) {
    return `a bucket does. Use delete({ bucket: ${JSON.stringify(key)} }).`;
  }
  if (!key.startsWith('/') || memory.size > MAX_SCANNED) return undefined;
  const [entry] = memory.select({ test: (other) => other.includes('://') && other.endsWith(key) });
  return (
    entry &&
    `one has ${JSON.stringify(entry.address.key)}. ` +
      'A key is the URL as it reaches the cache, after the interceptors before it. ' +
      'Set `baseUrl` in provideHttpCache() to leave its start out.'
  );
}
