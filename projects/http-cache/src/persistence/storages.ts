import type { HttpErrorResponse, HttpRequest, HttpResponse } from '@angular/common/http';
import { DestroyRef, inject, InjectionToken } from '@angular/core';
import {
  ɵisBrowser as isBrowser,
  ɵisPromise as isPromise,
  ɵsandbox as sandbox,
  ɵstartTimer as startTimer,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { catchError, finalize, Subject } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import type { Extension, Read } from '../core/extension';
import { type Address, MEMORY } from '../model/address';
import { copyBody } from '../model/copy-body';
import { repeatsCredential, secretsOf } from '../model/credentials';
import { type Entry, type EntrySummary, isAlive, isFresh } from '../model/entry';
import { warn } from '../model/errors';
import type { Invalidation } from '../model/invalidation';
import type { HttpEvents, ResolvedOptions } from '../model/options';
import type { MaybePromise, Task } from '../model/storage-types';
import { exactly, type Selector } from '../model/target';
import type { Dated, Decision } from './log/decision';
import { WritesUnderWay } from './writes-under-way';
import type { PersistentCache } from './persistent-cache';
import {
  divert,
  type Diverted,
  isKnownByCredential,
  isPersonal,
  variesByCredential,
} from './placement';
import { invalidStorageName, keptOut } from './records/errors';
import { attempt, forEach, start } from './records/tasks';
import { SecondChance } from './second-chance';
import type { Write } from './write-record';

/** A read is written down once it adds this share of `idle` to the life of the record. */
const IDLE_PRECISION = 0.05;

/** A storage that a feature registers. Without a `PersistentCache`, its name stands for memory. */
export interface StorageDefinition {
  readonly name: string;
  /** Called in an injection context. */
  create(cache: CacheState, isServer: boolean): PersistentCache | undefined;
}

export const STORAGES = /* @__PURE__ */ new InjectionToken<readonly StorageDefinition[]>(
  ngDevMode ? 'HTTP cache storages' : '',
);

/** The storages have done what they can with an entry. `name` is its record's, if it has one. */
export interface Written extends Pick<Write, 'entry' | 'cause'> {
  readonly name: string | undefined;
}

/** The extension that puts storages behind memory. */
export class Storages implements Partial<Extension> {
  readonly byName = new Map<string, PersistentCache>();
  readonly written = new Subject<Written>();
  /** Emits each of this page's invalidations, just before the storages apply it. */
  readonly decided = new Subject<[Decision, Invalidation]>();
  /** The first time after every decision that this page has made or heard of. */
  earliest = 0;
  readonly #isServer = !isBrowser();
  readonly #names = new Set<string>();
  /** The `readAt` that the record of an entry holds. */
  readonly #writtenReads = new WeakMap<Entry, number>();
  /** On a server, the request of each reader who may be answered by a record. */
  readonly #requests = new WeakMap<Address, HttpRequest<unknown>>();
  readonly #writesUnderWay: WritesUnderWay;
  readonly #secondChance: SecondChance;
  #hasWarned = false;

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {
    this.#writesUnderWay = new WritesUnderWay(cache);
    this.#secondChance = new SecondChance(cache, next, this.receive);
    inject(DestroyRef).onDestroy(() => this.byName.forEach((storage) => storage.close()));
    for (const { name, create } of inject(STORAGES, { optional: true, self: true }) ?? []) {
      if (this.#names.has(name)) throw invalidStorageName(name);
      this.#names.add(name);
      const storage = !sandbox() && create(cache, this.#isServer);
      if (storage) this.byName.set(name, storage);
    }
  }

  place(address: Address, request: HttpRequest<unknown>, options: ResolvedOptions): Address {
    if (address.storage === MEMORY || !this.#names.has(address.storage)) {
      return this.next.place(address, request, options);
    }
    const hasCredential = isKnownByCredential(address, request, options);
    if (ngDevMode && hasCredential && !this.#isServer && !this.#hasWarned) {
      this.#hasWarned = true;
      warn(205, credentialWarning(address));
    }
    const asksForStorage = !this.#isServer || options.namesStorage;
    if (!this.byName.has(address.storage) || !asksForStorage)
      return { ...address, storage: MEMORY };
    if (this.#isServer && isPersonal(address, request)) return divert(address, 'private');
    if (hasCredential) return divert(address, 'credential');
    const hasNamedBuckets = address.buckets.every((bucket) => typeof bucket === 'string');
    return hasNamedBuckets ? address : divert(address, 'bucket');
  }

  answer(read: Read): HttpEvents {
    const { id, storage: name } = read.address;
    const storage = !this.cache.memory.get(id)?.size && this.byName.get(name);
    const events = this.next.answer(read);
    if (!storage) return events;
    return events.pipe(
      catchError((error: HttpErrorResponse) => this.#secondChance.afterError(read, storage, error)),
      finalize(() => this.#endLoan(id)),
    );
  }

  send(read: Read, request: HttpRequest<unknown>): HttpEvents {
    return this.#secondChance.failures.get(read) ?? this.next.send(read, request);
  }

  load({ address, request, options }: Read): PromiseLike<void> | void {
    const { cache } = this;
    const storage = this.byName.get(address.storage);
    // With a flight under way, the storage has just been asked, and the request can join that.
    if (!storage || (cache.flights.current.has(address.id) && options.policy !== 'cache-only'))
      return;
    if (!this.#isServer) {
      return cache.pageAnswers.has(request) ? undefined : storage.read(address, this.receive);
    }
    this.#requests.set(address, request);
    const { policy, ttl } = options;
    return storage.read(address, (entry) => {
      // A render does not wait for a refresh behind its answer, so it fetches instead.
      const needsRefresh =
        policy === 'cache-and-network' ||
        (policy === 'stale-while-revalidate' && !isFresh(entry, Date.now(), ttl));
      if (!needsRefresh || entry.outdated) this.receive(entry);
    });
  }

  /** A body that contains its request's credential stays in memory. */
  keep(read: Read, entry: Entry, response: HttpResponse<unknown>): Entry | undefined {
    const { address } = entry;
    const { request } = read;
    const secrets = address.storage === MEMORY ? [] : secretsOf(request);
    if (repeatsCredential(response.body, secrets)) {
      entry = { ...entry, address: divert(address, 'credential') };
    } else if (request.responseType !== 'json' && isJson(response)) {
      // Generated clients read JSON as a Blob, which can only be searched as it is written.
      entry = { ...entry, secrets };
    }
    return this.next.keep(read, entry, response);
  }

  write(request: HttpRequest<unknown>, events: HttpEvents): HttpEvents {
    return this.#writesUnderWay.follow(request, this.next.write(request, events));
  }

  loadAll(selectors: readonly Selector[]): PromiseLike<void> | void {
    const reads = [...this.byName.values()].map((storage) =>
      storage.readAll(selectors, this.receive),
    );
    reads.push(this.next.loadAll(selectors));
    return reads.some(isPromise) ? Promise.all(reads).then(() => undefined) : undefined;
  }

  /** Takes an entry from a storage into memory, unless that has one. */
  readonly receive = (entry: Entry): void => {
    if (!isAlive(entry, Date.now())) return;
    if (!this.#writtenReads.has(entry)) this.#writtenReads.set(entry, entry.readAt);
    if (entry.size <= this.cache.settings.maxBytes) return void this.cache.restore(entry);
    // Records are served through memory. One that is too large stays there, uncounted, for one task.
    this.cache.restore({ ...entry, size: 0 });
    this.#endLoan(entry.address.id);
  };

  #endLoan(id: string): void {
    const { cache } = this;
    const isLent = (): boolean => cache.memory.get(id)?.size === 0;
    if (isLent()) startTimer(cache.zone, 0, () => isLent() && cache.displace(id));
  }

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
    void start(this.#write(entry, 'reply'));
    this.next.save(entry, replaced);
  }

  touch(entry: Entry, before: Address, reader: Address): void {
    const request = this.#isServer && this.#requests.get(reader);
    if (request && entry.response?.ok) {
      const response = entry.response.clone({ body: copyBody(entry.response.body) });
      this.cache.pageAnswers.add(request, response);
    }
    const isDue =
      entry.address !== before ||
      (entry.idle < Infinity &&
        entry.readAt - (this.#writtenReads.get(entry) ?? 0) > entry.idle * IDLE_PRECISION);
    if (isDue) void start(this.#write(entry, 'touch'));
    this.next.touch(entry, before, reader);
  }

  invalidate(invalidation: Invalidation): Promise<void> | void {
    const { selectors, reason, kept, uncertainFor, replacement, readdress } = invalidation;
    void this.next.invalidate(invalidation);
    if (reason === 'remote') return;

    const now = Date.now();
    const logs = [...this.byName.values()].map(({ log }) => log?.next ?? 0);
    const time = Math.max(now, this.earliest, ...logs);
    this.earliest = time + 1;
    const uncertainUntil = uncertainFor ? now + uncertainFor : undefined;
    const decision = { id: Math.random(), time, selectors, kept, uncertainUntil, cause: reason };
    this.decided.next([decision, invalidation]);
    return start(
      replacement ? this.#replace(decision, replacement, readdress) : this.#decide(decision),
    );
  }

  /** Applies a decision in every storage, whether or not one of them fails. */
  #decide(decision: Decision): Task<void> {
    return forEach(this.byName.values(), (storage) => storage.decider.decide(decision));
  }

  *#replace(
    decision: Decision,
    entry: Entry,
    readdress?: (variant: Address) => Address,
  ): Task<void> {
    let newest: Dated | undefined;
    const onRemoved = (variant: Dated): void => {
      if (!newest || variant.requestedAt >= newest.requestedAt) newest = variant;
    };
    const removal = start(this.#decide({ ...decision, onRemoved }));
    const writing = start(this.#write(entry, 'set'));
    yield* wait(removal);
    yield* wait(newest && readdress ? this.#move(entry, readdress(newest.address)) : writing);
  }

  /** Gives an entry that was seeded the identity of the variant that a storage turned out to hold. */
  #move(entry: Entry, address: Address): MaybePromise<void> {
    const { cache } = this;
    const seed = exactly(entry.address);
    const isOvertaken =
      cache.memory.get(entry.address.id) !== entry ||
      (address.id !== seed.id && cache.memory.get(address.id));
    if (isOvertaken) return;
    const selectors = [seed, exactly(address)];
    return cache.invalidate({ selectors, reason: 'automatic', replacement: { ...entry, address } });
  }

  *#write(entry: Entry, cause: Write['cause']): Task<void> {
    const storage = this.byName.get(entry.address.storage);
    this.#writtenReads.set(entry, entry.readAt);
    let name: string | undefined;
    try {
      const address: Diverted =
        variesByCredential(entry) && storage ? divert(entry.address, 'credential') : entry.address;
      // `set` can move an entry that was kept out into a storage.
      if (address.keptOut && address.storage === MEMORY) {
        storage?.discard(entry.address);
        const { storage: wanted, reason } = address.keptOut;
        if (cause !== 'touch') this.byName.get(wanted)?.report(keptOut(reason), address.key);
      } else if (storage) name = yield* storage.write(entry, cause);
    } finally {
      this.written.next({ entry, cause, name });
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

function isJson({ headers }: HttpResponse<unknown>): boolean {
  return !!headers.get('Content-Type')?.includes('json');
}
