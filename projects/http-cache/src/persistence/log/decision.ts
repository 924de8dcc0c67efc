import type { Entry } from '../../model/entry';
import { matchesAny, type Selector } from '../../model/target';

/** Every entry. Not `{}`, which is `clear()`, at which views drop what they show. */
export const EVERYTHING: readonly Selector[] = [{ prefix: '' }];
/** How many decisions of each kind a log keeps apart. */
export const LOG_LIMIT = 100;

export type Dated = Pick<Entry, 'address' | 'requestedAt' | 'stamp'>;

/** Some records are to be deleted or outdated. */
export interface Removal {
  selectors: readonly Selector[];
  /** They are outdated, not deleted. */
  readonly kept?: boolean;
  /**
   * - `explicit`: a user's `delete`, `revalidate` or `clear`.
   * - `automatic`: an invalidation.
   * - `recorded`: found in the log.
   * - `upkeep`: no promise to keep across a reload, such as the echo of another tab's deletion.
   */
  readonly cause: 'explicit' | 'automatic' | 'recorded' | 'upkeep';
  /** Spares the records with a later stamp, whose writers knew of this. */
  time?: number;
  /** Spares what was requested later, which another tab may have written meanwhile. */
  readonly until?: number;
  /** The records show it, so reads need not check. */
  done?: boolean;
  /** Told of each record that goes. */
  readonly onRemoved?: (entry: Dated) => void;
}

/** A removal that other pages get to know. Its time is after that of each one known before it. */
export interface Decision extends Removal {
  readonly id: number;
  time: number;
  /** Its own selectors could not be read, so it stands for everything. */
  isVague?: boolean;
  /** Until then, a server may still apply the write behind it. */
  readonly uncertainUntil?: number;
}

export function covers(
  { selectors, time = Infinity, until = Infinity }: Removal,
  { address, requestedAt, stamp = requestedAt }: Dated,
): boolean {
  return stamp <= time && requestedAt <= until && matchesAny(selectors, address);
}

export function isClear({ selectors }: Pick<Removal, 'selectors'>): boolean {
  return selectors.some((selector) => !Object.keys(selector).length);
}

/** A predicate or an anonymous bucket means nothing to another page. */
export function canTravel({ bucket, test }: Selector): boolean {
  return typeof bucket !== 'object' && typeof test !== 'function';
}

/** Whether a log can spell out what the decision covers. */
export function hasDetails({ selectors, isVague }: Decision): boolean {
  return !isVague && selectors.length <= LOG_LIMIT && selectors.every(canTravel);
}

/**
 * The decisions that still count, the newest first. A `clear()` ends those before it, and a repeat
 * ends its original. Past the limit, the oldest of a kind become one decision about everything.
 */
export function compact(decisions: readonly Decision[]): Decision[] {
  const remaining: Decision[] = [];
  const seen = new Set<string>();
  const counts = { done: 0, kept: 0, deleted: 0 };
  for (const decision of [...decisions].sort((a, b) => b.time - a.time || b.id - a.id)) {
    const { id, time, kept, done, uncertainUntil = 0 } = decision;
    if (isClear(decision)) return [...remaining, decision];

    const kind = done ? 'done' : kept ? 'kept' : 'deleted';
    const content = hasDetails(decision) ? toJson([kind, kept, decision.selectors]) : `${id}`;
    if (seen.has(content) && uncertainUntil < Date.now()) continue;
    seen.add(content);

    const place = counts[kind]++;
    if (place < LOG_LIMIT) remaining.push(decision);
    else if (place === LOG_LIMIT) {
      // An id that every page arrives at, and that no decision of its own has.
      const rest = { id: (id % 1) + 1, time, kept: kind === 'kept', done };
      remaining.push({ ...rest, selectors: EVERYTHING, cause: 'recorded' });
    }
  }
  return remaining;
}

/** JSON in which a RegExp is its source and flags. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    part instanceof RegExp ? [part.source, part.flags] : part,
  );
}
