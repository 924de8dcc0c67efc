import type { HttpRequest } from '@angular/common/http';
import { ɵsharesDevice as sharesDevice } from 'ngx-http-cache/storage';
import { concatMap, endWith, filter, finalize, ignoreElements, of, race, take } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import type { Extension, Read } from '../core/extension';
import type { Flight } from '../core/flights';
import { after } from '../core/streams';
import { CachedResponse } from '../model/cache-info';
import type { HttpEvents } from '../model/options';
import { matchesAny } from '../model/target';
import { Storages } from '../persistence/storages';
import { FlightLock } from './flight-lock';
import { TabSync } from './tab-sync';

/** The news of a save and the lock reach a tab by different ways, and the news must come first. */
const HEAD_START = 200;

/** Lets one tab fetch for all. */
export class SharedFlights implements Partial<Extension> {
  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {}

  /** Sends the request while holding its lock, or answers with what the lock's holder has stored. */
  send(read: Read, request: HttpRequest<unknown>): HttpEvents {
    if (!this.#canShare(read)) return this.next.send(read, request);
    const { cache } = this;
    const { address } = read;
    const { id } = address;
    const storages = cache.extension(Storages)!;
    const flight = read.flight!;
    const before = cache.memory.get(id);
    const hasNewEntry = (): boolean => {
      const entry = cache.memory.get(id);
      return !!entry && entry !== before && !entry.outdated;
    };
    const saved = cache.extension(TabSync)!.saves.pipe(filter((savedId) => savedId === id));
    const invalidated = cache.invalidations.pipe(
      filter(({ selectors }) => matchesAny(selectors, flight.address)),
    );

    const lock = new FlightLock(cache.zone, [cache.settings.namespace, address.version, id]);
    lock.releaseAfter(saved, HEAD_START);
    // Nobody should wait for an answer that will not be stored.
    lock.releaseAfter(invalidated, 0);
    // The events end when the injector is destroyed.
    lock.releaseAfter(cache.activity.announcements.pipe(ignoreElements(), endWith(true)), 0);

    let hasSent = false;
    const answer = (): HttpEvents => {
      const shared = hasNewEntry() && this.#shareEntry(read, flight);
      hasSent = !shared;
      return shared || this.next.send(read, request);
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
  #canShare({ options, request }: Read): boolean {
    const { injector, settings } = this.cache;
    return (
      sharesDevice(injector) &&
      !!navigator.locks &&
      options.mode !== 'stateManagement' &&
      options.policy !== 'network-only' &&
      (options.ttl ?? settings.ttl) > 0 &&
      !['reload', 'no-cache', 'no-store'].includes(request.cache) &&
      !this.cache.pageAnswers.has(request)
    );
  }

  /** The entry in memory as the answer of the flight, if it is good for this request. */
  #shareEntry(read: Read, flight: Flight): HttpEvents | undefined {
    const { cache } = this;
    const { id, key } = read.address;
    const entry = cache.memory.get(id)!;
    if (!read.choose(entry) || !read.isFresh || !entry.response?.ok) return undefined;
    // Storing it again would restart its age.
    if (cache.flights.current.get(id) === flight) cache.detachFlight(id);
    const now = Date.now();
    cache.touch(entry, flight.address, now);
    const info = { source: 'shared', age: now - entry.storedAt, key } as const;
    return of(new CachedResponse(entry.response, entry.response.body, info));
  }
}
