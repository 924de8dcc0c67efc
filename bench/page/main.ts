import { coldRow, warmRow } from './rounds';
import { check, type Row } from './row';
import { largeBody, largeEncryptedBody } from './rows/large';
import { copy, hit, hitWithRules, miss, uncached } from './rows/memory';
import { deleteAtScale, heap, hitAtScale } from './rows/scale';
import { encrypted, indexedDb, localStorage } from './rows/storage';
import { refresh } from './rows/views';
import { bucketDelete } from './rows/stored-scale';

const rows: Record<string, Row> = {
  uncached: warmRow(uncached),
  'cold-uncached': coldRow(uncached),
  hit: warmRow(hit),
  'cold-hit': coldRow(hit),
  miss: warmRow(miss),
  'cold-miss': coldRow(miss),
  rules: hitWithRules,
  copy,
  refresh,
  'local-storage': localStorage,
  'indexed-db': indexedDb,
  encrypted,
  large: largeBody,
  'large-encrypted': largeEncryptedBody,
  'scale-hit': hitAtScale,
  'scale-delete': deleteAtScale,
  'bucket-delete': bucketDelete,
  heap,
};

/** What the runner calls. It gives each row a page and a browser profile of its own. */
const bench = {
  names: Object.keys(rows),
  coldContenders: (name: string) => rows[name].coldContenders,
  async measure(name: string, coldContender: string) {
    check(crossOriginIsolated, 'The page is not isolated, so its clock is too coarse.');
    const { title, unit, targets, measure } = rows[name];
    const turns: [start: number, end: number][] = [];
    const samples = await measure((start, end) => turns.push([start, end]), coldContender);
    return { name, title, unit, targets, samples, turns };
  },
};

Object.assign(globalThis, { bench });
