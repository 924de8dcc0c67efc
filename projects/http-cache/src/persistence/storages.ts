import type { HttpRequest } from '@angular/common/http';
import { DestroyRef, inject, PLATFORM_ID } from '@angular/core';
import { ɵisPromise as isPromise, ɵrun as run, ɵwait as wait } from 'ngx-http-cache/storage';
import type { ResolvedOptions } from '../model/options';
import type { CacheState } from '../core/cache-state';
import type { RequestHandler } from '../core/request-handler';
import type { Backing } from '../core/extension';
import { unknownStorage, warn } from '../model/errors';
import { exactly, type Selector } from '../model/target';
import { copyBody } from '../model/copy-body';
import { type Entry, type EntrySummary, isAlive, isFresh } from '../model/entry';
import { type Address, MEMORY } from '../model/address';
import { invalidStorageName } from './records/errors';
import { isInPage, transferToPage } from './hydration';
import { isKnownByCredential, isPersonal, variesByCredential } from './placement';
import type { PersistentCache } from './persistent-cache';
import { attempt, forEach, start } from './records/tasks';
import type { Dated, Tombstone } from './deletion/tombstones';
import type { Write } from './write-record';
import type { MaybePromise, Task } from '../model/storage-types';

/** A read is written down once it adds this share of `idle` to the life of the record. */
const IDLE_PRECISION = 0.05;

/** Those who share the storages, and have to hear of each deliberate change. */
export interface Peers {
  /** Called before anything is deleted; the result, once the storages have done their part. */
  removing(selectors: readonly Selector[]): () => void;
  /** Called before an entry is written; the result, afterwards, with its record's name if any. */
  saving(entry: Entry, variants?: readonly Selector[]): (name?: string) => void;
  touched(entry: Entry, name: string | undefined): void;
}

/** Every storage behind the memory of one cache. Create it in an injection context. */
export class Storages implements Backing {
  readonly isServer = inject(PLATFORM_ID) === 'server';
  readonly byName = new Map<string, PersistentCache>();
  peers: Peers | undefined;
  readonly #cache: CacheState;
  readonly #names = new Set<string>();
  /** The `readAt` that the record of an entry holds. */
  readonly #writtenReads = new WeakMap<Entry, number>();
  /** On a server, the request of each reader who may be answered by a record. */
  readonly #requests = new WeakMap<Address, HttpRequest<unknown>>();
  #hasWarned = false;

  private constructor(cache: CacheState) {
    this.#cache = cache;
    inject(DestroyRef).onDestroy(() => this.byName.forEach((storage) => storage.close()));
  }

  static of(cache: CacheState): Storages {
    return (cache.hooks.backing ??= new Storages(cache)) as Storages;
  }

  /** Without a storage, the name stands for memory. */
  register(name: string, storage?: PersistentCache): void {
    if (this.#names.has(name)) throw invalidStorageName(name);
    this.#names.add(name);
    if (storage) this.byName.set(name, storage);
  }

  place(address: Address, request: HttpRequest<unknown>, options: ResolvedOptions): Address {
    if (!this.#names.has(address.storage)) throw unknownStorage(address.storage);
    const hasCredential = isKnownByCredential(address, request, options);
    if (ngDevMode && hasCredential && !this.isServer && !this.#hasWarned) {
      this.#hasWarned = true;
      warn(205, credentialWarning(address));
    }
    const staysInMemory =
      hasCredential ||
      !this.byName.has(address.storage) ||
      address.buckets.some((bucket) => typeof bucket !== 'string') ||
      (this.isServer && (!options.namesStorage || isPersonal(address, request)));
    return staysInMemory ? { ...address, storage: MEMORY } : address;
  }

  load({ address, request, options }: RequestHandler): MaybePromise<void> {
    const cache = this.#cache;
    const storage = this.byName.get(address.storage);
    // With a flight under way, the storage has just been asked, and the request can join that.
    if (!storage || (cache.flights.current.has(address.id) && options.policy !== 'cache-only'))
      return;
    if (!this.isServer) {
      return isInPage(cache.injector, request) ? undefined : storage.read(address, this.receive);
    }
    this.#requests.set(address, request);
    const { policy, ttl } = options;
    return storage.read(address, (entry) => {
      // A render does not wait for a refresh behind its answer, so it fetches instead.
      const needsRefresh =
        policy === 'cache-and-network' ||
        (policy === 'stale-while-revalidate' && !isFresh(entry, Date.now(), ttl));
      if (!needsRefresh) this.receive(entry);
    });
  }

  loadAll(selectors: readonly Selector[]): MaybePromise<void> {
    const reads = [...this.byName.values()].map((storage) =>
      storage.readAll(selectors, this.receive),
    );
    return reads.some(isPromise) ? Promise.all(reads).then(() => undefined) : undefined;
  }

  /** Takes an entry from a storage into memory, unless that has one. */
  readonly receive = (entry: Entry): void => {
    const cache = this.#cache;
    if (cache.memory.get(entry.address.id) || !isAlive(entry, Date.now())) return;
    this.#writtenReads.set(entry, entry.readAt);
    cache.hold(entry);
    cache.activity.updateStats();
  };

  async list(): Promise<EntrySummary[]> {
    const lists = [...this.byName.values()].map((storage) =>
      attempt(storage.list(), storage.report),
    );
    return (await Promise.all(lists)).flatMap((list) => list ?? []);
  }

  save(entry: Entry, replaced: Entry | undefined): void {
    if (replaced && replaced.address.storage !== entry.address.storage) {
      this.byName.get(replaced.address.storage)?.discard(replaced.address);
    }
    const announce = this.peers?.saving(entry);
    if (announce || entry.address.storage !== MEMORY)
      void start(this.#write(entry, 'reply', announce));
  }

  touch(entry: Entry, before: Address, reader: Address): void {
    const request = this.isServer && this.#requests.get(reader);
    if (request && entry.response?.ok) {
      const response = entry.response.clone({ body: copyBody(entry.response.body) });
      transferToPage(this.#cache.injector, request, response);
    }
    const isDue =
      entry.address !== before ||
      (entry.idle < Infinity &&
        entry.readAt - (this.#writtenReads.get(entry) ?? 0) > entry.idle * IDLE_PRECISION);
    if (isDue) void start(this.#write(entry, 'touch', (name) => this.peers?.touched(entry, name)));
  }

  remove(selectors: readonly Selector[], isExplicit: boolean): Promise<void> {
    return start(this.#remove(selectors, isExplicit));
  }

  replace(
    variants: readonly Selector[],
    entry: Entry,
    readdress?: (variant: Address) => Address,
  ): Promise<void> {
    return start(this.#replace(variants, entry, readdress));
  }

  /** Deletes from every storage, whether or not one of them fails. */
  bury(tombstone: Tombstone): Task<void> {
    return forEach(this.byName.values(), (storage) => storage.remove(tombstone));
  }

  *#remove(selectors: readonly Selector[], isExplicit: boolean): Task<void> {
    const announce = this.peers?.removing(selectors);
    try {
      yield* this.bury({ selectors, cause: isExplicit ? 'explicit' : 'automatic' });
    } finally {
      announce?.();
    }
  }

  *#replace(
    variants: readonly Selector[],
    entry: Entry,
    readdress?: (variant: Address) => Address,
  ): Task<void> {
    let newest: Dated | undefined;
    const onRemoved = (variant: Dated): void => {
      if (!newest || variant.requestedAt >= newest.requestedAt) newest = variant;
    };
    const announce = this.peers?.saving(entry, variants);
    const removal = start(this.bury({ selectors: variants, cause: 'automatic', onRemoved }));
    const writing = start(this.#write(entry, 'set', announce));
    yield* wait(removal);
    yield* wait(newest && readdress ? this.#move(entry, readdress(newest.address)) : writing);
  }

  /** Gives an entry that was seeded the identity of the variant that a storage turned out to hold. */
  #move(entry: Entry, address: Address): MaybePromise<void> {
    const cache = this.#cache;
    const seed = exactly(entry.address);
    const isOvertaken =
      cache.memory.get(entry.address.id) !== entry ||
      (address.id !== seed.id && cache.memory.get(address.id));
    if (isOvertaken) return;
    const moved = { ...entry, address };
    const places = [seed, exactly(address)];
    const done = run(this.#replace(places, moved));
    cache.forget(places, moved);
    return done;
  }

  *#write(entry: Entry, cause: Write['cause'], announce?: (name?: string) => void): Task<void> {
    const storage = this.byName.get(entry.address.storage);
    this.#writtenReads.set(entry, entry.readAt);
    let name: string | undefined;
    try {
      // Records are served through memory, so one that cannot fit there would never be read.
      const isTooLarge = entry.size > this.#cache.settings.maxBytes;
      if (isTooLarge || variesByCredential(entry)) storage?.discard(entry.address);
      else if (storage) name = yield* storage.write(entry, cause);
    } finally {
      announce?.(name);
    }
  }
}

function credentialWarning({ key, storage }: Address): string {
  return (
    `The answer to ${JSON.stringify(key.replace(/(\/\/)[^/]*@|\?.*/g, '$1'))} stays in memory instead of ` +
    `${storage}, because only a credential tells whose it is. Set \`scope\` in provideHttpCache(), ` +
    'and keep credentials out of `vary` and the URL.'
  );
}
