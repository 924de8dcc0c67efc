import type { EntrySummary } from '../../model/entry';

export interface Row {
  readonly size: number;
  /** Absent if the record cannot be used: damaged, or of another format, release or secret. */
  readonly summary?: EntrySummary;
}

/** Doubts alone never grow the index past this. The next listing finds the records left out. */
const MAX_DOUBTS = 20_000;

/** What is known of a storage's records, so that none is read twice to learn what it holds. */
export class RecordIndex {
  readonly rows = new Map<string, Row>();
  /** Records that exist, or may, and have not been read since they were written. */
  readonly unread = new Set<string>();
  #knownBytes = 0;

  get count(): number {
    return this.rows.size + this.unread.size;
  }

  /** Takes the unread records to be of average size. */
  get bytes(): number {
    return this.rows.size && (this.#knownBytes * this.count) / this.rows.size;
  }

  set(name: string, row: Row): void {
    this.delete(name);
    this.rows.set(name, row);
    this.#knownBytes += row.size;
  }

  delete(name: string): void {
    this.#knownBytes -= this.rows.get(name)?.size ?? 0;
    this.rows.delete(name);
    this.unread.delete(name);
  }

  /** Another tab has written the record, or may have. */
  doubt(name: string): void {
    this.delete(name);
    if (this.unread.size < MAX_DOUBTS) this.unread.add(name);
  }

  doubtAll(): void {
    for (const name of [...this.rows.keys()]) this.doubt(name);
  }

  /** Agrees with a full listing of the storage. */
  reconcile(names: readonly string[]): void {
    const listed = new Set(names);
    for (const name of [...this.rows.keys(), ...this.unread])
      if (!listed.has(name)) this.delete(name);
    for (const name of names) if (!this.rows.has(name)) this.unread.add(name);
  }
}
