import type { HttpRequest, HttpResponse } from '@angular/common/http';
import {
  DestroyRef,
  EnvironmentInjector,
  inject,
  InjectionToken,
  NgZone,
  runInInjectionContext,
  untracked,
} from '@angular/core';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import { type Address, addressOf, joinBuckets, PUBLIC, textOf } from '../model/address';
import { CachedResponse, type CacheInfo } from '../model/cache-info';
import { copyBody } from '../model/copy-body';
import { withoutLoginTokens } from '../model/credentials';
import { type Entry, isAlive, type Writable } from '../model/entry';
import { estimateSize } from '../model/estimate-size';
import type { Invalidation } from '../model/invalidation';
import type { CacheOptions } from '../model/options';
import { matchesAny, type Selector } from '../model/target';
import { Activity } from './activity';
import { RecentInvalidations } from './browser-cache';
import { coreSteps } from './core-steps';
import { DevWarnings } from './dev-warnings';
import { type Extension, wrap } from './extension';
import { type Flight, Flights, type ReadonlyFlights, type Sender } from './flights';
import { PageAnswers } from './page-answers';
import { Memory, type ReadonlyMemory } from './memory';
import { canServeStale } from './policies';
import { SETTINGS } from './settings';
import { UncertainWrites } from './uncertain-writes';

/** Created once with its cache, in an injection context. `next` has the steps that it wraps. */
export type ExtensionClass<T = Partial<Extension>> = new (cache: CacheState, next: Extension) => T;

/** Gives what a caller sees in place of a body, which must itself stay as it is. */
export type Overlay = (body: unknown, address: Address) => unknown;

export const EXTENSIONS = /* @__PURE__ */ new InjectionToken<readonly ExtensionClass[]>(
  ngDevMode ? 'HTTP cache extensions' : '',
);

export const CACHE = /* @__PURE__ */ new InjectionToken<CacheState>(ngDevMode ? 'HTTP cache' : '', {
  factory: () => new CacheState(),
});

/** The one owner of a cache's entries and flights. Anyone may look; only its methods change them. */
export class CacheState {
  readonly #memory = new Memory();
  readonly #flights = new Flights();
  readonly #recentInvalidations = new RecentInvalidations();
  readonly #uncertainWrites = new UncertainWrites();
  readonly #overlays = new Set<Overlay>();
  /** By key, the last request that had a `clearCachePredicate`. */
  readonly #lastRequests = new Map<string, HttpRequest<unknown>>();
  readonly #extensions = new Map<ExtensionClass, Partial<Extension>>();
  readonly #isBrowser = isBrowser();
  #lastDurability: Promise<void> | undefined;

  readonly injector = inject(EnvironmentInjector);
  readonly zone = inject(NgZone);
  readonly settings = inject(SETTINGS);
  readonly pageAnswers = new PageAnswers(this.injector);
  readonly memory: ReadonlyMemory = this.#memory;
  readonly flights: ReadonlyFlights = this.#flights;
  readonly activity = new Activity(this.memory);
  /** Every invalidation, also one that found no entry: a view may outlive the entry it shows. */
  readonly invalidations = new Subject<Invalidation>();
  /** The core's steps, wrapped by each extension in the order in which they were first provided. */
  readonly steps = coreSteps(this.settings);
  /** Only in development. */
  readonly warnings = ngDevMode ? new DevWarnings(this.steps, this.settings.baseUrl) : undefined;

  constructor() {
    if (ngDevMode) this.steps = wrap(this.steps, this.warnings!);
    for (const type of new Set(inject(EXTENSIONS, { optional: true, self: true }))) {
      const extension = new type(this, this.steps);
      this.#extensions.set(type, extension);
      this.steps = wrap(this.steps, extension);
    }
    inject(DestroyRef).onDestroy(() => {
      this.#flights.abandon();
      this.#uncertainWrites.stop();
      this.activity.announcements.complete();
    });
  }

  /** This cache's instance of an extension. While extensions are created, only earlier ones exist. */
  extension<T extends Partial<Extension>>(type: ExtensionClass<T>): T | undefined {
    return this.#extensions.get(type) as T | undefined;
  }

  scope(): string | null {
    const { scope } = this.settings;
    const user: unknown = scope && untracked(() => runInInjectionContext(this.injector, scope));
    if (user == null) return null;
    return textOf('scope', user, ngDevMode && 'a function that gives a string or null');
  }

  /** Where the answer to a request is filed for the current user, if it can be cached. */
  locate(request: HttpRequest<unknown>, options: CacheOptions): Address | undefined {
    const address = addressOf(request, options, options.public ? PUBLIC : this.scope());
    return address && this.steps.place(address, request, options);
  }

  /** Whether the browser's own cache may still hold an answer that was invalidated here. */
  wasInvalidated(address: Address): boolean {
    const entry = this.#memory.get(address.id);
    return entry ? !!entry.outdated : this.#recentInvalidations.cover(address);
  }

  /**
   * A caller's own response.
   *
   * @param spareBody Equals the response's body and belongs to nobody, which saves a copy.
   */
  respond(
    address: Address,
    response: HttpResponse<unknown>,
    source: CacheInfo['source'],
    age: number,
    copy = true,
    spareBody?: unknown,
  ): HttpResponse<unknown> {
    const info = { source, age: Math.max(age, 0), key: address.key };
    let { body } = response;
    if (response.ok) for (const overlay of this.#overlays) body = overlay(body, address);
    if (copy) body = (body === response.body && spareBody) || copyBody(body);
    return new CachedResponse(response, body, info, response);
  }

  /** Lays a change over what callers see, on top of earlier ones, until the result is called. */
  addOverlay(overlay: Overlay): () => void {
    this.#overlays.add(overlay);
    return () => this.#overlays.delete(overlay);
  }

  /** An entry for a response that nobody else may change any more. */
  createEntry(
    address: Address,
    response: HttpResponse<unknown>,
    options: CacheOptions,
    requestedAt: number,
  ): Entry {
    const now = Date.now();
    const replayed = options.mode === 'stateManagement' ? null : withoutLoginTokens(response);
    const previous = this.#memory.get(address.id);
    // A forced refresh must not take the stale window away from the entry's other readers.
    const inherited = previous?.maxStale ?? 0;
    const hasSameBody = previous && previous.response?.body === replayed?.body;
    return {
      address,
      response: replayed,
      requestedAt,
      storedAt: now,
      ttl: options.ttl ?? this.settings.ttl,
      maxStale: canServeStale(options) ? (options.maxStale ?? this.settings.maxStale) : inherited,
      idle: options.idle ?? Infinity,
      readAt: now,
      size: hasSameBody ? previous.size : address.id.length + estimateSize(replayed?.body),
      outdated: false,
    };
  }

  /** Makes a flight's reply the entry at its address. The older one goes even if this is not kept. */
  store(entry: Writable<Entry>, flight: Flight): void {
    this.#flights.detach(entry.address.id, flight);
    entry.outdated ||= flight.isOutdated || this.#uncertainWrites.cover(entry.address);
    const replaced = this.#memory.remove(entry.address.id);
    // Saved before anyone hears of an eviction, so that a delete by a listener takes the record too.
    const isAdmitted = this.#admit(entry);
    this.steps.save(entry, replaced);
    this.#evict();
    // A listener who heard of an outdated entry would ask again, and hear again.
    if (isAdmitted && !entry.outdated) this.activity.emit('set', entry.address);
  }

  /** Takes back an entry that was stored before, unless memory has one at its address. */
  restore(
    entry: Writable<Entry>,
    isOutdated = this.#uncertainWrites.cover(entry.address),
  ): boolean {
    entry.outdated ||= isOutdated;
    const isAdmitted = !this.#memory.get(entry.address.id) && this.#admit(entry);
    this.#evict();
    return isAdmitted;
  }

  /** The entry with this id, which becomes the last to be evicted. */
  use(id: string): Entry | undefined {
    return this.#memory.use(id);
  }

  /** Records a read of an entry in memory, which thereby joins the reader's buckets. */
  touch(entry: Writable<Entry>, reader: Address, now: number, isRemote?: boolean): void {
    const before = entry.address;
    const address = joinBuckets(before, reader);
    if (address !== before) {
      this.#memory.remove(address.id);
      entry.address = address;
      this.#memory.add(entry);
      // Deleting the entry by its new bucket must also stop the refresh that is under way.
      const flight = this.flights.current.get(address.id);
      if (flight) this.joinFlight(flight, address);
    }
    entry.readAt = now;
    if (!isRemote) this.steps.touch(entry, before, reader);
  }

  /** Dates an entry's request no earlier than `time`, to order it after a known invalidation. */
  postdate(entry: Writable<Entry>, time: number): void {
    entry.requestedAt = Math.max(entry.requestedAt, time);
  }

  /** Takes an entry out of memory with no event, to make way for another tab's newer one. */
  displace(id: string): void {
    this.activity.updateStats();
    this.#memory.remove(id);
  }

  /** The reply of a forced flight is the only one to be stored, however late it comes. */
  startFlight(address: Address, sender: Sender, isForced: boolean): Flight {
    // It inherits buckets, so that deleting the entry by any of them also stops its successor.
    const predecessor = this.#memory.get(address.id) ?? this.flights.current.get(address.id);
    if (isForced) this.detachFlight(address.id);
    return this.#flights.create(joinBuckets(address, predecessor?.address), sender);
  }

  joinFlight(flight: Writable<Flight>, address: Address, isRefresh?: boolean): void {
    flight.address = joinBuckets(flight.address, address);
    flight.isRefresh ||= isRefresh;
  }

  /** The flights of this id, or those before `last`, go on but are neither joined nor stored. */
  detachFlight(id: string, last?: Flight): void {
    this.#flights.detach(id, last);
  }

  /** Remembers the request as the last one for its key, and gives the one before it. */
  swapLastRequest(key: string, request: HttpRequest<unknown>): HttpRequest<unknown> | undefined {
    const requests = this.#lastRequests;
    const previous = requests.get(key);
    requests.delete(key);
    requests.set(key, request);
    if (requests.size > this.settings.maxEntries) requests.delete(requests.keys().next().value!);
    return previous;
  }

  /** Takes effect at once. The promise tells when it is durable, and may be left unawaited. */
  invalidate(given: Invalidation): Promise<void> | void {
    const { kept, replacement, reason } = given;
    const selectors = this.settings.withBase(given.selectors);
    const invalidation = { ...given, selectors };
    // Extensions go first, so that a listener who asks again cannot load what was deleted.
    const durability = this.steps.invalidate(invalidation);
    if (durability) {
      const both = Promise.allSettled([this.#lastDurability, durability]);
      this.#lastDurability = both.then(() => undefined);
    }

    const affected = this.#apply(selectors, kept);
    this.#recentInvalidations.add(selectors, new Set(affected.keys()));
    if (given.uncertainFor && this.#isBrowser) {
      // The tab that made the write repeats the invalidation for all, unless it has closed. Even
      // then, a flight from this time must not be stored as fresh.
      const repeat = (): unknown =>
        reason === 'remote'
          ? this.#outdateFlights(({ address }) => matchesAny(selectors, address))
          : this.invalidate({ ...given, uncertainFor: 0 });
      this.#uncertainWrites.add(invalidation, this.zone, repeat);
    }
    if (replacement && this.restore(replacement, false)) {
      affected.delete(replacement.address.id);
      this.activity.emit('set', replacement.address);
    }
    affected.forEach((address) => this.activity.emit('delete', address, kept));
    this.invalidations.next(invalidation);
    return durability;
  }

  /** Settles once every invalidation so far is durable or has failed. */
  whenDurable(): Promise<void> | undefined {
    return this.#lastDurability;
  }

  /** Deletes every entry, and forgets the requests that led to them. */
  clear(): Promise<void> | void {
    this.#lastRequests.clear();
    return this.invalidate({ selectors: [{}], reason: 'explicit' });
  }

  /** Deletes or outdates the matching flights and entries, and gives their addresses by id. */
  #apply(selectors: readonly Selector[], kept?: boolean): Map<string, Address> {
    const flights = this.flights.all().filter(({ address }) => matchesAny(selectors, address));
    const entries = selectors.flatMap((selector) => this.#memory.select(selector));
    const affected = new Map([...flights, ...entries].map(({ address }) => [address.id, address]));
    for (const id of affected.keys()) {
      const entry: Writable<Entry> | undefined = this.#memory.get(id);
      if (kept) {
        if (entry) entry.outdated = true;
      } else {
        this.displace(id);
        this.detachFlight(id);
      }
    }
    if (kept) this.#outdateFlights(({ address }) => affected.has(address.id));
    return affected;
  }

  #outdateFlights(test: (flight: Flight) => boolean): void {
    for (const flight of this.flights.all() as Writable<Flight>[])
      flight.isOutdated ||= test(flight);
  }

  #admit(entry: Entry): boolean {
    this.activity.updateStats();
    if (entry.size > this.settings.maxBytes || !isAlive(entry, entry.readAt)) return false;
    this.#memory.add(entry);
    return true;
  }

  #evict(): void {
    const { memory, settings } = this;
    while (memory.size > settings.maxEntries || memory.bytes > settings.maxBytes) {
      const { address } = this.#memory.leastRecentlyUsed!;
      this.#memory.remove(address.id);
      this.activity.emit('evict', address);
    }
  }
}
