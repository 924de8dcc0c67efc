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
import { Subject } from 'rxjs';
import { type Address, addressOf, joinBuckets, textOf } from '../model/address';
import { CachedResponse, type CacheInfo } from '../model/cache-info';
import { copyBody } from '../model/copy-body';
import { type Entry, isAlive, type Writable } from '../model/entry';
import { estimateSize } from '../model/estimate-size';
import type { Invalidation } from '../model/invalidation';
import type { CacheOptions } from '../model/options';
import { matchesAny } from '../model/target';
import { Activity } from './activity';
import { RecentInvalidations } from './browser-cache';
import { CORE_STEPS } from './core-steps';
import { type Extension, wrap } from './extension';
import { type Flight, Flights, type ReadonlyFlights, type Sender } from './flights';
import { Memory, type ReadonlyMemory } from './memory';
import { canServeStale } from './policies';
import { SETTINGS } from './settings';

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
  readonly #overlays = new Set<Overlay>();
  /** By key, the last request that had a `clearCachePredicate`. */
  readonly #lastRequests = new Map<string, HttpRequest<unknown>>();
  readonly #extensions = new Map<ExtensionClass, Partial<Extension>>();
  #lastDurability: Promise<void> | undefined;

  readonly injector = inject(EnvironmentInjector);
  readonly zone = inject(NgZone);
  readonly settings = inject(SETTINGS);
  readonly memory: ReadonlyMemory = this.#memory;
  readonly flights: ReadonlyFlights = this.#flights;
  readonly activity = new Activity(this.memory);
  /** Every invalidation, also one that found no entry: a view may outlive the entry it shows. */
  readonly invalidations = new Subject<Invalidation>();
  /** The core's steps, wrapped by each extension in the order in which they were first provided. */
  readonly steps = CORE_STEPS;

  constructor() {
    for (const type of new Set(inject(EXTENSIONS, { optional: true, self: true }))) {
      const extension = new type(this, this.steps);
      this.#extensions.set(type, extension);
      this.steps = wrap(this.steps, extension);
    }
    inject(DestroyRef).onDestroy(() => {
      this.#flights.abandon();
      this.activity.announcements.complete();
    });
  }

  /** This cache's instance of an extension. While extensions are created, only earlier ones exist. */
  extension<T extends Partial<Extension>>(type: ExtensionClass<T>): T | undefined {
    return this.#extensions.get(type) as T | undefined;
  }

  scope(): string | null {
    const { scope } = this.settings;
    const user = scope && untracked(() => runInInjectionContext(this.injector, scope));
    if (user == null) return null;
    return textOf('scope', user, ngDevMode && 'a function that gives a string or null');
  }

  /** Where the answer to a request is filed for the current user, if it can be cached. */
  locate(request: HttpRequest<unknown>, options: CacheOptions): Address | undefined {
    const address = addressOf(request, options, this.scope());
    return address && this.steps.place(address, request, options);
  }

  /** Whether the browser's own cache may still hold an answer that was invalidated here. */
  wasInvalidated(address: Address): boolean {
    return !this.#memory.get(address.id) && this.#recentInvalidations.cover(address);
  }

  /** A caller's own response. */
  respond(
    address: Address,
    response: HttpResponse<unknown>,
    source: CacheInfo['source'],
    age: number,
    copy = true,
  ): HttpResponse<unknown> {
    const info = { source, age: Math.max(age, 0), key: address.key };
    let { body } = response;
    if (response.ok) for (const overlay of this.#overlays) body = overlay(body, address);
    return new CachedResponse(response, copy ? copyBody(body) : body, info, response);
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
    const kept = options.mode === 'stateManagement' ? null : response;
    // A forced refresh must not take the stale window away from the entry's other readers.
    const inherited = this.#memory.get(address.id)?.maxStale ?? 0;
    return {
      address,
      response: kept,
      requestedAt,
      storedAt: now,
      ttl: options.ttl ?? this.settings.ttl,
      maxStale: canServeStale(options) ? (options.maxStale ?? this.settings.maxStale) : inherited,
      idle: options.idle ?? Infinity,
      readAt: now,
      size: address.id.length + estimateSize(kept?.body),
    };
  }

  /** Makes the entry the answer at its address. The older one goes even if this is not kept. */
  store(entry: Entry): void {
    const replaced = this.#memory.remove(entry.address.id);
    // Saved before anyone hears of an eviction, so that a delete by a listener takes the record too.
    const isKept = this.#admit(entry);
    this.steps.save(entry, replaced);
    this.#evict();
    if (isKept) this.activity.emit('set', entry.address);
  }

  /** Takes back an entry that was stored before, unless memory has one at its address. */
  restore(entry: Entry): boolean {
    const isKept = !this.#memory.get(entry.address.id) && this.#admit(entry);
    this.#evict();
    return isKept;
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
    this.#memory.remove(id);
  }

  startFlight(address: Address, sender: Sender): Flight {
    // It inherits buckets, so that deleting the entry by any of them also stops its successor.
    const predecessor = this.#memory.get(address.id) ?? this.flights.current.get(address.id);
    return this.#flights.create(joinBuckets(address, predecessor?.address), sender);
  }

  joinFlight(flight: Writable<Flight>, address: Address, isRefresh?: boolean): void {
    flight.address = joinBuckets(flight.address, address);
    flight.isRefresh ||= isRefresh;
  }

  /** The current flight of this id goes on for its callers, but is neither joined nor stored. */
  detachFlight(id: string): void {
    this.#flights.current.delete(id);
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
  invalidate(invalidation: Invalidation): Promise<void> | void {
    const { selectors, replacement } = invalidation;
    // Extensions go first, so that a listener who asks again cannot load what was deleted.
    const durability = this.steps.invalidate(invalidation);
    if (durability) this.#lastDurability = durability;
    const gone = new Map<string, Address>();
    for (const { address } of [
      ...[...this.flights.current.values()].filter(({ address }) => matchesAny(selectors, address)),
      ...selectors.flatMap((selector) => this.#memory.select(selector)),
    ]) {
      this.displace(address.id);
      this.detachFlight(address.id);
      gone.set(address.id, address);
    }
    this.#recentInvalidations.add(selectors, new Set(gone.keys()));
    if (replacement && this.restore(replacement)) {
      gone.delete(replacement.address.id);
      this.activity.emit('set', replacement.address);
    }
    gone.forEach((address) => this.activity.emit('delete', address));
    this.invalidations.next(invalidation);
    return durability;
  }

  /** Settles once every invalidation so far is durable or has failed, since they keep their order. */
  whenDurable(): Promise<void> | undefined {
    return this.#lastDurability;
  }

  /** Deletes every entry, and forgets the requests that led to them. */
  clear(): Promise<void> | void {
    this.#lastRequests.clear();
    return this.invalidate({ selectors: [{}], reason: 'explicit' });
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
