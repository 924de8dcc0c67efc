import { concatMap, endWith, filter, finalize, ignoreElements, of, race, take } from 'rxjs';
import type { HttpEvents } from '../model/options';
import type { RequestHandler } from '../core/request-handler';
import type { Flight } from '../core/flights';
import { after } from '../core/streams';
import { matchesAny } from '../model/target';
import { isInPage } from '../persistence/hydration';
import { Storages } from '../persistence/storages';
import { CachedResponse } from '../model/cache-info';
import type { TabSync } from './tab-sync';
import { FlightLock } from './flight-lock';

/** The news of a save and the lock reach a tab by different ways, and the news must come first. */
const HEAD_START = 200;

/** Sends the request while holding its lock, or answers with what the lock's holder has stored. */
export function sendForAllTabs(
  handler: RequestHandler,
  send: () => HttpEvents,
  tabs: TabSync,
): HttpEvents {
  if (!canShare(handler)) return send();
  const { cache, address } = handler;
  const { id } = address;
  const storages = Storages.of(cache);
  const flight = cache.flights.current.get(id)!;
  const before = cache.memory.get(id);
  const hasNewEntry = (): boolean => ![before, undefined].includes(cache.memory.get(id));
  const saved = tabs.saves.pipe(filter((savedId) => savedId === id));
  const invalidated = cache.invalidations.pipe(filter((all) => matchesAny(all, flight.address)));

  const lock = new FlightLock(cache.zone, [cache.settings.namespace, address.version, id]);
  lock.releaseAfter(saved, HEAD_START);
  // Nobody should wait for an answer that will not be stored.
  lock.releaseAfter(invalidated, 0);
  // The events end when the injector is destroyed.
  lock.releaseAfter(cache.activity.happenings.pipe(ignoreElements(), endWith(true)), 0);

  let hasSent = false;
  const answer = (): HttpEvents => {
    const shared = hasNewEntry() && shareEntry(handler, flight);
    hasSent = !shared;
    return shared || send();
  };
  return race(lock.turn, saved).pipe(
    take(1),
    concatMap(() =>
      after(storages.byName.get(address.storage)?.read(address, storages.receive), answer),
    ),
    finalize(() => {
      // The lock of an answer that was stored is kept until the other tabs can read that.
      if (!hasSent || !hasNewEntry()) lock.release();
    }),
  );
}

/** Whether another tab's answer would do. A mark has no body to give, and a refresh wants its own. */
function canShare({ cache, options, request }: RequestHandler): boolean {
  return (
    !!navigator.locks &&
    options.mode !== 'stateManagement' &&
    options.policy !== 'network-only' &&
    (options.ttl ?? cache.settings.ttl) > 0 &&
    !['reload', 'no-cache', 'no-store'].includes(request.cache) &&
    !isInPage(cache.injector, request)
  );
}

/** The entry in memory as the answer of the flight, if it is good for this request. */
function shareEntry(handler: RequestHandler, flight: Flight): HttpEvents | undefined {
  const { cache, address } = handler;
  const entry = (handler.entry = cache.memory.get(address.id)!);
  if (!handler.stillHasEntry() || !handler.isFresh || !entry.response?.ok) return undefined;
  // Storing it again would restart its age.
  if (cache.flights.current.get(address.id) === flight) cache.flights.current.delete(address.id);
  const now = Date.now();
  cache.touch(entry, flight.address, now);
  const info = { source: 'shared', age: now - entry.storedAt, key: address.key } as const;
  return of(new CachedResponse(entry.response, entry.response.body, info));
}
