import { signal, untracked, type WritableSignal } from '@angular/core';
import { Subject } from 'rxjs';
import type { CacheEvent, CacheStats } from '../manager/events';
import type { Memory } from '../memory/memory';
import type { Address } from '../request/address';

/** An event, with the address of the entry that it concerns. */
export type Happening = readonly [event: CacheEvent, address?: Address];

/** Counts and announces what happens in the cache. */
export class Activity {
  readonly happenings = new Subject<Happening>();
  readonly #counts = { hit: 0, miss: 0, shared: 0, evict: 0, set: 0, delete: 0 };
  readonly #memory: Memory;
  readonly stats: WritableSignal<CacheStats>;

  constructor(memory: Memory) {
    this.#memory = memory;
    this.stats = signal(this.#snapshot());
  }

  emit(type: Exclude<CacheEvent['type'], 'error'>, address: Address): void {
    this.#counts[type]++;
    this.updateStats();
    this.#announce({ type, key: address.key }, address);
  }

  report(error: unknown, where?: { key?: string; storage?: string }): void {
    this.#announce({ type: 'error', error, ...where });
  }

  updateStats(): void {
    // A request may start inside a computed or a template, where writing a signal would throw.
    untracked(() => this.stats.set(this.#snapshot()));
  }

  #announce(event: CacheEvent, address?: Address): void {
    if (this.happenings.observed) untracked(() => this.happenings.next([event, address]));
  }

  #snapshot(): CacheStats {
    const { hit, miss, shared, evict } = this.#counts;
    const { size, bytes } = this.#memory;
    return { hits: hit, misses: miss, shared, evictions: evict, entries: size, bytes };
  }
}
