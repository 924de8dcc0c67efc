import { ɵPLAIN as PLAIN } from 'ngx-http-cache/storage';
import { isAlive } from '../../model/entry';
import type { Row } from '../records/record-index';
import type { RecordStore } from '../records/record-store';
import { forEach } from '../records/tasks';
import type { Cipher, Task } from '../../model/storage-types';

export interface Limits {
  readonly maxEntries: number;
  readonly maxBytes: number;
  /** How many unread records are enough to judge the rest by. */
  readonly sample: number;
}

/** Keeps one storage within its limits, and clears it of expired records. */
export class RecordEvictor {
  #hasCounted = false;
  #isTrimming = false;

  constructor(
    private readonly records: RecordStore,
    private readonly limits: Limits,
  ) {}

  /** After a write. It reads the whole storage only if that seems to be over a limit. */
  *trim(ciphers: readonly Cipher[]): Task<void> {
    if (this.#isTrimming) return;
    const { index } = this.records;
    const { maxEntries, maxBytes, sample } = this.limits;
    this.#isTrimming = true;
    try {
      if (!this.#hasCounted) yield* this.#count();
      if (index.rows.size < sample || index.unread.size <= sample)
        yield* this.#read(ciphers, sample);
      // A loop, because more may be written meanwhile.
      while (index.count > maxEntries || index.bytes > maxBytes) {
        yield* this.survey(ciphers);
        if (index.count <= maxEntries && index.bytes <= maxBytes) return;
        // A tenth more than needed, so that the next writes find room.
        if (!(yield* this.#evict(Math.ceil(maxEntries * 0.9), maxBytes * 0.9))) return;
      }
    } finally {
      this.#isTrimming = false;
    }
  }

  /** After a quota error: frees a quarter of what is ours, and at least twice what is needed. */
  *makeRoom(ciphers: readonly Cipher[], size: number): Task<void> {
    yield* this.survey(ciphers);
    const { bytes } = this.records.index;
    yield* this.#evict(Infinity, bytes - Math.max(bytes / 4, 2 * size), 0);
  }

  /** Deletes the dead among a sample and all that is known. True if another round would pay. */
  *sweep(ciphers: readonly Cipher[]): Task<boolean> {
    const { index, names } = this.records;
    yield* this.#count();
    yield* this.#read(ciphers, this.limits.sample);
    // The records of another secret are left for that secret, until their room is needed.
    const dead = [...index.rows].filter(
      ([name, row]) =>
        isDead(row) && ciphers.some((cipher) => name.startsWith(names.under(cipher))),
    );
    yield* forEach(dead, ([name, row]) => this.#delete(name, row));
    return index.unread.size > 0 && dead.length >= this.limits.sample / 10;
  }

  /** Brings every record into the index. */
  *survey(ciphers: readonly Cipher[]): Task<void> {
    yield* this.#count();
    yield* this.#read(ciphers, Infinity);
  }

  *#count(): Task<void> {
    this.records.index.reconcile(yield* this.records.list(this.records.names.prefix));
    this.#hasCounted = true;
  }

  *#read(ciphers: readonly Cipher[], most: number): Task<void> {
    const { records } = this;
    const unread = [...records.index.unread];
    // From a random place, so that short visits do not all look at the same records.
    const from = unread.length > most ? Math.floor(Math.random() * unread.length) : 0;
    const sample = [...unread.slice(from), ...unread.slice(0, from)].slice(0, most);
    yield* forEach(sample, (name) => {
      const cipher =
        ciphers.find((cipher) => name.startsWith(records.names.under(cipher))) ?? ciphers[0];
      return records.open(name, cipher, (record) => record.row());
    });
  }

  /** Deletes the dead, then the oldest, down to the targets but for the `spared` newest. */
  *#evict(maxEntries: number, maxBytes: number, spared = 1): Task<boolean> {
    const { index } = this.records;
    const rank = (row: Row): number => (isDead(row) ? 0 : row.summary!.storedAt);
    const rows = [...index.rows].sort(([, a], [, b]) => rank(a) - rank(b));
    let { count, bytes } = index;
    const victims = rows.filter(([, row]) => {
      const goes = count > maxEntries || (bytes > maxBytes && count > spared);
      count--;
      bytes -= row.size;
      return goes;
    });
    yield* forEach(victims, ([name, row]) => this.#delete(name, row));
    return victims.length > 0;
  }

  /** Unless the record has been renewed since its row was looked at. */
  #delete(name: string, row: Row): Task<void> {
    const { rows } = this.records.index;
    return this.records.open(name, PLAIN, function* (record) {
      if (rows.get(name) === row) yield* record.delete();
    });
  }
}

function isDead({ summary }: Row): boolean {
  return !summary || !isAlive(summary, Date.now());
}
