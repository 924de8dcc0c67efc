import type { HttpResponse } from '@angular/common/http';
import type { Address } from './address';

/** A stored answer. Times are epoch milliseconds, and durations may be `Infinity`. */
export interface Entry {
  readonly address: Address;
  /** `null` for a `'stateManagement'` mark. Under HTTP semantics it may have an error status. */
  readonly response: HttpResponse<unknown> | null;
  /** When its request left. Of two answers, the one requested later is the newer. */
  readonly requestedAt: number;
  /** Of a record: a time after every invalidation that its writer knew of. */
  readonly stamp?: number;
  /** When its age began. */
  readonly storedAt: number;
  readonly ttl: number;
  /** How long past `ttl` it is kept. */
  readonly maxStale: number;
  readonly idle: number;
  readonly readAt: number;
  /** Estimated bytes in memory. */
  readonly size: number;
  /** It is kept and not trusted: it answers only where the network does not. */
  readonly outdated?: boolean;
  /** The credentials of its request, if the body is JSON as bytes and so has not been searched. */
  readonly secrets?: readonly string[];
  /** Under HTTP semantics, what the request sent for the headers that the response varies on. */
  readonly varied?: Readonly<Record<string, string | null>>;
}

/** Entries and flights are read-only to all but their owner, which changes them through this. */
export type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** An entry without its response. */
export type EntrySummary = Omit<Entry, 'response'>;

export type Lifetime = Pick<
  Entry,
  'storedAt' | 'ttl' | 'maxStale' | 'idle' | 'readAt' | 'outdated'
>;

/** A reader can shorten the lifetime that the writer gave, never lengthen it. */
export interface ReaderLimits {
  readonly ttl?: number;
  readonly maxStale?: number;
}

export function isFresh(entry: Lifetime, now: number, ttl = Infinity): boolean {
  if (entry.outdated) return false;
  const age = now - entry.storedAt;
  // A negative age means that the clock was set back, so the true age is unknown.
  return age >= 0 && age < entry.ttl && age < ttl && now - entry.readAt < entry.idle;
}

/** Whether the entry may be used at all, fresh or stale. */
export function isAlive(entry: Lifetime, now: number, reader: ReaderLimits = {}): boolean {
  const age = Math.max(now - entry.storedAt, 0);
  const readerLimit = Math.min(entry.ttl, reader.ttl ?? Infinity) + (reader.maxStale ?? Infinity);
  return age < entry.ttl + entry.maxStale && age < readerLimit && now - entry.readAt < entry.idle;
}
