import type { HttpRequest, HttpResponseBase } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import type { CacheOptions, HttpEvents } from '../model/options';
import type { Selector } from '../model/target';
import type { Entry, EntrySummary } from '../model/entry';
import type { Address } from '../model/address';
import type { CacheInfo } from '../model/cache-info';
import type { CacheState } from './cache-state';
import type { RequestHandler } from './request-handler';
import type { QueuedResponse } from '../api/outbox-link';
import type { MaybePromise } from '../model/storage-types';

/** Run once as the cache is created, in its injection context, to fill in `CacheHooks`. */
export type CachePlugin = (cache: CacheState) => void;

export const PLUGINS = new InjectionToken<readonly CachePlugin[]>(
  ngDevMode ? 'HTTP cache plugins' : '',
);

/** The seams by which features extend the core, which imports none of them. */
export interface CacheHooks {
  /** The class that answers each request; a feature may put a subclass here. */
  RequestHandler: typeof RequestHandler;
  backing?: Backing;
  /** Wraps the trip of a flight to the network. */
  fly?(handler: RequestHandler, send: () => HttpEvents): HttpEvents;
  /** Changes what a caller sees of a body, which must itself stay as it is. */
  overlay?(address: Address, body: unknown, info: CacheInfo): unknown;
  /** An invalidation begins. No listener has heard of it, so every flight is from before it. */
  forgetting?(selectors: readonly Selector[]): void;
  /** What else the answer to a write invalidates, whether it is a success or an error. */
  invalidatedBy?(request: HttpRequest<unknown>, response: HttpResponseBase): Selector[];
  /** The 202 of a write that the outbox goes on with, for a caller who has just left without one. */
  leftInOutbox?(request: HttpRequest<unknown>): QueuedResponse | undefined;
}

/**
 * What holds entries behind memory: storages and other tabs. Loading puts entries into memory,
 * so the core reads nothing else. Only `remove` and `replace` may reject, and never unhandled.
 */
export interface Backing {
  /** The address with the storage that the request may really use. Throws on an unknown one. */
  place(address: Address, request: HttpRequest<unknown>, options: CacheOptions): Address;
  /** Loads the entry that a request needs. */
  load(handler: RequestHandler): MaybePromise<void>;
  /** Loads the variants of a key. */
  loadAll(selectors: readonly Selector[]): MaybePromise<void>;
  /** What the storages hold and may still serve, fresh or stale. */
  list(): Promise<EntrySummary[]>;
  save(entry: Entry, replaced: Entry | undefined): void;
  /** An entry was read. It had the address `before` until the reader added its buckets. */
  touch(entry: Entry, before: Address, reader: Address): void;
  /** `isExplicit` tells a user's `delete` or `clear` from an automatic invalidation. */
  remove(selectors: readonly Selector[], isExplicit: boolean): Promise<void>;
  /**
   * Removes the variants and saves the entry. `readdress` is given where memory held no variant,
   * so that the entry can take over the identity of one that a storage holds.
   */
  replace(
    variants: readonly Selector[],
    entry: Entry,
    readdress?: (variant: Address) => Address,
  ): Promise<void>;
}
