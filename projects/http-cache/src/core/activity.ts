import { computed, signal, type Signal, untracked } from '@angular/core';
import { Subject } from 'rxjs';
import type { Address } from '../model/address';
import type { CacheEvent, CacheStats } from '../model/events';
import type { ReadonlyMemory } from './memory';

/** An event, with the address of the entry that it concerns. */
export type Announcement = readonly [event: CacheEvent, address?: Address];

/** Counts and announces what happens in the cache. */
export class Activity {
  readonly announcements = new Subject<Announcement>();
  readonly stats: Signal<CacheStats>;
  readonly #counts = { hit: 0, miss: 0, shared: 0, evict: 0, set: 0, delete: 0 };
  readonly #revision = signal({});
  /** Until somebody reads the stats again, a request need not touch a signal. */
  #wereStatsRead = false;

  constructor(memory: ReadonlyMemory) {
    this.stats = computed(() => {
      this.#revision();
      this.#wereStatsRead = true;
      const { hit, miss, shared, evict } = this.#counts;
      const { size, bytes } = memory;
      return { hits: hit, misses: miss, shared, evictions: evict, entries: size, bytes };
    });
  }

  emit(type: Exclude<CacheEvent['type'], 'error'>, address: Address, kept?: boolean): void {
    this.#counts[type]++;
    this.updateStats();
    const { key } = address;
    this.#announce(kept ? { type: 'delete', key, kept } : { type, key }, address);
  }

  report(error: unknown, where?: { key?: string; storage?: string }): void {
    this.#announce({ type: 'error', error, ...where });
  }

  updateStats(): void {
    if (!this.#wereStatsRead) return;
    this.#wereStatsRead = false;
    // A request may start inside a computed or a template, where writing a signal would throw.
    untracked(() => this.#revision.set({}));
  }

  #announce(event: CacheEvent, address?: Address): void {
    if (this.announcements.observed) untracked(() => this.announcements.next([event, address]));
  }
}
