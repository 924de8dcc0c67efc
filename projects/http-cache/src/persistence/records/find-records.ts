import type { Selector } from '../../model/target';
import type { RecordStore } from './record-store';
import type { Cipher, Task } from '../../model/storage-types';

/** Beyond this, one listing of everything is cheaper than one for each prefix. */
const MAX_LISTINGS = 4;

/** The names of the records that the selectors may match, found without reading any. */
export function* findRecords(
  records: RecordStore,
  cipher: Cipher,
  selectors: readonly Selector[],
  limit?: number,
): Task<Set<string>> {
  const found = new Set<string>();
  const prefixes = new Set<string>();
  for (const selector of selectors) {
    const { id, lookup } = selector;
    if (id !== undefined && lookup !== undefined) {
      for (const name of yield* records.names.of(cipher, { id, lookup })) found.add(name);
    } else {
      for (const prefix of yield* records.names.covering(cipher, selector)) prefixes.add(prefix);
    }
  }

  const wanted = [...prefixes];
  for (const prefix of wanted.length > MAX_LISTINGS ? [records.names.under(cipher)] : wanted) {
    for (const name of yield* records.list(prefix, limit)) {
      if (wanted.some((start) => name.startsWith(start))) found.add(name);
    }
  }
  return found;
}
