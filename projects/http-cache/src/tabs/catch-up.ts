import { ɵwait as wait } from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import type { Entry } from '../model/entry';
import type { Invalidation } from '../model/invalidation';
import type { Task } from '../model/storage-types';
import { exactly, matchesAny } from '../model/target';
import type { Decision } from '../persistence/log/decision';
import type { PersistentCache } from '../persistence/persistent-cache';
import { forEach, start, succeeds } from '../persistence/records/tasks';
import type { Storages } from '../persistence/storages';
import type { RemoteChanges } from './remote-changes';

/**
 * For a page that has heard nothing for a while: applies what the logs of the shared storages say
 * of that time. Memory is set aside until then, so nothing is served unchecked. With no log to go
 * by, another tab may have signed out, so it counts as a `clear()`.
 */
export function* catchUp(cache: CacheState, storages: Storages, remote: RemoteChanges): Task<void> {
  const all = [...storages.byName.values()];
  const shared = all.filter(({ options }) => options.isShared);
  const own = all.filter(({ options }) => !options.isShared);

  const entries = cache.memory.select({});
  for (const { address } of entries) cache.displace(address.id);
  for (const { address } of cache.flights.all()) cache.detachFlight(address.id);
  const meanwhile: Invalidation[] = [];
  const subscription = cache.invalidations.subscribe((made) => meanwhile.push(made));

  const missed = new Map<number, Decision>();
  const gone: Entry[] = [];
  let isCleared = !shared.length;
  const reading = forEach(shared, function* (storage) {
    const decisions = yield* storage.decider.catchUp();
    isCleared ||= !decisions;
    for (const decision of decisions ?? []) {
      if (!decision.isVague || !missed.has(decision.id)) missed.set(decision.id, decision);
    }
    gone.push(...(yield* withoutRecord(storage, entries)));
  });
  const hasRead = yield* wait(succeeds(reading));
  subscription.unsubscribe();

  for (const entry of entries) {
    const made = meanwhile.filter(({ selectors }) => matchesAny(selectors, entry.address));
    if (made.every(({ kept }) => kept)) cache.restore(entry, made.length > 0);
  }
  if (hasRead && !isCleared) {
    for (const decision of [...missed.values()].reverse()) {
      const uncertainFor = Math.max((decision.uncertainUntil ?? 0) - Date.now(), 0);
      remote.remove({ ...decision, uncertainFor }, own);
    }
    // A tab on the first release deletes records, and notes nothing in the log.
    const selectors = gone
      .filter((entry) => cache.memory.get(entry.address.id) === entry)
      .map(({ address }) => exactly(address));
    if (selectors.length) void cache.invalidate({ selectors, reason: 'remote' });
  } else {
    for (const storage of own) void start(storage.remove({ selectors: [{}], cause: 'upkeep' }));
    void cache.invalidate({ selectors: [{}], reason: 'remote' });
  }
}

/** The entries of this storage for which it has no record. */
function* withoutRecord(storage: PersistentCache, entries: readonly Entry[]): Task<Entry[]> {
  const { records, deleter, options } = storage;
  const own = entries.filter(({ address }) => address.storage === options.name);
  const ciphers = own.length ? yield* deleter.ciphersIfAny() : null;
  if (!ciphers) return [];
  const stored = new Set(yield* records.list(records.names.prefix));
  const missing: Entry[] = [];
  yield* forEach(own, function* (entry) {
    const names = yield* records.names.of(ciphers[0], entry.address);
    if (!names.some((name) => stored.has(name))) missing.push(entry);
  });
  return missing;
}
