import { warn } from '../errors';
import type { Memory } from '../memory/memory';
import type { Selector } from './target';

/** Development only: warns of each key that finds no entry, but is the name of a bucket. */
export function warnOfBucketAsKey(memory: Memory, selectors: readonly Selector[]): void {
  for (const { lookup } of selectors) {
    if (!lookup || memory.select({ lookup }).length) continue;
    if (!memory.select({ bucket: lookup }).length) continue;
    const name = JSON.stringify(lookup);
    warn(
      105,
      `No entry has the key ${name}, but a bucket does. Use delete({ bucket: ${name} }), or the ` +
        'same target in withInvalidation().',
    );
  }
}
