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
import type { CacheOptions } from '../model/options';
import { SETTINGS } from './settings';
import { invalidOption, unknownStorage } from '../model/errors';
import type { Selector } from '../model/target';
import { copyBody } from '../model/copy-body';
import { type Entry, isAlive } from '../model/entry';
import { estimateSize } from '../model/estimate-size';
import { Memory } from './memory';
import { type Address, addressOf, joinBuckets, MEMORY } from '../model/address';
import { CachedResponse, type CacheInfo } from '../model/cache-info';
import { Activity } from './activity';
import { RequestHandler } from './request-handler';
import { Flights } from './flights';
import { type CacheHooks, PLUGINS } from './extension';
import { canServeStale } from './policies';
import { RecentInvalidations } from './recent-invalidations';

export const CACHE = /* @__PURE__ */ new InjectionToken<CacheState>(ngDevMode ? 'HTTP cache' : '', {
  factory: () => new CacheState(),
});

/** All the state of one cache, and the few operations that change it. */
export class CacheState {
  readonly injector = inject(EnvironmentInjector);
  readonly zone = inject(NgZone);
  readonly settings = inject(SETTINGS);
  readonly memory = new Memory();
  readonly flights = new Flights();
  readonly activity = new Activity(this.memory);
  readonly recentInvalidations = new RecentInvalidations();
  /** Every invalidation, also one that found no entry: a view may outlive the entry it shows. */
  readonly invalidations = new Subject<readonly Selector[]>();
  /** By key, the last request that had a `clearCachePredicate`. */
  readonly lastRequests = new Map<string, HttpRequest<unknown>>();
  readonly hooks: CacheHooks = { RequestHandler };

  constructor() {
    inject(PLUGINS, { optional: true, self: true })?.forEach((plugin) => plugin(this));
    inject(DestroyRef).onDestroy(() => {
      this.flights.abandon();
      this.activity.happenings.complete();
    });
  }

  scope(): string | null {
    const { scope } = this.settings;
    const user = scope && untracked(() => runInInjectionContext(this.injector, scope));
    if (user == null) return null;
    // An object or a promise would serialize to the same text for different users.
    if (typeof user === 'string' || typeof user === 'number') return `${user}`;
    throw invalidOption('scope', user, ngDevMode && 'a function that gives a string or null');
  }

  /** Where the answer to a request is filed for the current user, if it can be cached. */
  locate(request: HttpRequest<unknown>, options: CacheOptions): Address | undefined {
    const address = addressOf(request, options, this.scope());
    if (!address || address.storage === MEMORY) return address;
    if (!this.hooks.backing) throw unknownStorage(address.storage);
    return this.hooks.backing.place(address, request, options);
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
    const inherited = this.memory.get(address.id)?.maxStale ?? 0;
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
    const replaced = this.memory.remove(entry.address.id);
    // Saved before anyone hears of an eviction, so that a delete by a listener takes the record too.
    const isKept = this.#admit(entry);
    this.hooks.backing?.save(entry, replaced);
    this.#evict();
    if (isKept) this.activity.emit('set', entry.address);
    else this.activity.updateStats();
  }

  /** Puts an entry into memory, at a free id, and evicts others until the limits hold. */
  hold(entry: Entry): boolean {
    const isKept = this.#admit(entry);
    this.#evict();
    return isKept;
  }

  /** RecordStore a read of an entry in memory, which thereby joins the reader's buckets. */
  touch(entry: Entry, reader: Address, now: number): void {
    const before = entry.address;
    const address = joinBuckets(before, reader);
    if (address !== before) {
      this.memory.remove(address.id);
      entry.address = address;
      this.memory.add(entry);
      // Deleting the entry by its new bucket must also stop the refresh that is under way.
      const flight = this.flights.current.get(address.id);
      if (flight) flight.address = joinBuckets(flight.address, address);
    }
    entry.readAt = now;
    this.hooks.backing?.touch(entry, before, reader);
  }

  /** A caller's own response. */
  respond(
    address: Address,
    response: HttpResponse<unknown>,
    source: CacheInfo['source'],
    age: number,
    copy = true,
  ): HttpResponse<unknown> {
    const { overlay } = this.hooks;
    const info = { source, age: Math.max(age, 0), key: address.key };
    const body = overlay ? overlay(address, response.body, info) : response.body;
    return new CachedResponse(response, copy ? copyBody(body) : body, info);
  }

  /** Deletes at once. The promise tells when that is durable, and may be left unawaited. */
  invalidate(selectors: readonly Selector[], isExplicit = false): Promise<void> | undefined {
    // The backing goes first, so that a listener who asks again cannot load what was deleted.
    const removal = this.hooks.backing?.remove(selectors, isExplicit);
    this.forget(selectors);
    return removal;
  }

  /**
   * The part of an invalidation that concerns this page: memory, flights and listeners. A
   * `replacement` is in place before anyone hears, so that those who ask again find it.
   */
  forget(selectors: readonly Selector[], replacement?: Entry): void {
    this.hooks.forgetting?.(selectors);
    const gone = new Map<string, Address>();
    for (const selector of selectors) {
      for (const { address } of [
        ...this.flights.select(selector),
        ...this.memory.select(selector),
      ]) {
        this.memory.remove(address.id);
        // A flight goes on for its callers, but is no longer joined or stored.
        this.flights.current.delete(address.id);
        gone.set(address.id, address);
      }
    }
    this.recentInvalidations.add(selectors, new Set(gone.keys()));
    if (replacement && this.hold(replacement)) {
      gone.delete(replacement.address.id);
      this.activity.emit('set', replacement.address);
    }
    gone.forEach((address) => this.activity.emit('delete', address));
    this.invalidations.next(selectors);
  }

  #admit(entry: Entry): boolean {
    if (entry.size > this.settings.maxBytes || !isAlive(entry, entry.readAt)) return false;
    this.memory.add(entry);
    return true;
  }

  #evict(): void {
    const { memory, settings } = this;
    while (memory.size > settings.maxEntries || memory.bytes > settings.maxBytes) {
      const { address } = memory.leastRecentlyUsed!;
      memory.remove(address.id);
      this.activity.emit('evict', address);
    }
  }
}
