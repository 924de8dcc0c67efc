import { check, type Row } from './row';
import { copy, hit, miss, uncached } from './rows/memory';
import { deleteAtScale, heap, hitAtScale } from './rows/scale';
import { encrypted, indexedDb, localStorage } from './rows/storage';

const rows: Record<string, Row> = {
  uncached,
  hit,
  miss,
  copy,
  'local-storage': localStorage,
  'indexed-db': indexedDb,
  encrypted,
  'scale-hit': hitAtScale,
  'scale-delete': deleteAtScale,
  heap,
};

/** What the runner calls. It gives each row a page and a browser profile of its own. */
const bench = {
  names: Object.keys(rows),
  async measure(name: string) {
    check(crossOriginIsolated, 'The page is not isolated, so its clock is too coarse.');
    const { title, unit, targets, measure } = rows[name];
    const turns: [start: number, end: number][] = [];
    const samples = await measure((start, end) => turns.push([start, end]));
    return { name, title, unit, targets, samples, turns };
  },
};

Object.assign(globalThis, { bench });
