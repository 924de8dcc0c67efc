import type { ɵTask as Task } from 'ngx-http-cache/storage';
import type { Selector } from '../../model/target';
import type { Seal } from './record-names';
import type { RecordStore } from './record-store';

/** Beyond this, one listing of everything is cheaper than one for each prefix. */
const MAX_LISTINGS = 4;

/** The names of the records that the selectors may match, found without reading any. */
export function* findRecords(
  records: RecordStore,
  seal: Seal,
  selectors: readonly Selector[],
  limit?: number,
): Task<Set<string>> {
  const found = new Set<string>();
  const prefixes = new Set<string>();
  for (const selector of selectors) {
    const { id, lookup } = selector;
    if (id !== undefined && lookup !== undefined) {
      for (const name of yield* records.names.of(seal, { id, lookup })) found.add(name);
    } else {
      for (const prefix of yield* records.names.covering(seal, selector)) prefixes.add(prefix);
    }
  }

  const wanted = [...prefixes];
  for (const prefix of wanted.length > MAX_LISTINGS ? [records.names.under(seal)] : wanted) {
    for (const name of yield* records.list(prefix, limit)) {
      if (wanted.some((start) => name.startsWith(start))) found.add(name);
    }
  }
  return found;
}
