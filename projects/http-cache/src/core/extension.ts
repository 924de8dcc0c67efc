import type { HttpHandlerFn, HttpRequest, HttpResponse } from '@angular/common/http';
import type { Address } from '../model/address';
import type { Entry, EntrySummary } from '../model/entry';
import type { Invalidation } from '../model/invalidation';
import type { HttpEvents, ResolvedOptions } from '../model/options';
import type { Selector } from '../model/target';
import type { EndedWrite, WriteTargets } from '../model/write';
import type { Flight } from './flights';

/** One attempt to answer one cached request, as policies and extensions see it. */
export interface Read {
  readonly request: HttpRequest<unknown>;
  readonly options: ResolvedOptions;
  readonly address: Address;
  /** The rest of the interceptor chain. */
  readonly next: HttpHandlerFn;
  /** The entry that this read may use, fresh or stale. */
  readonly entry: Entry | undefined;
  readonly isFresh: boolean;
  /** The flight that it has started or joined. */
  readonly flight: Flight | undefined;

  /** Finds the entry, then lets the policy decide. Synchronous for an entry in memory. */
  lookUp(): HttpEvents;
  /** Makes this the read's entry if it may answer, and tells whether it may. */
  choose(entry: Entry | undefined): boolean;
  /** Answers with the entry. */
  serve(): HttpEvents;
  /** Answers from the network, through the flight under way unless a new one is forced. */
  network(isForced?: boolean): HttpEvents;
  /** Answers from the network, or with the entry if that fails or takes longer than `timeout`. */
  networkOrEntry(timeout?: number): HttpEvents;
  /** Renews the entry in the background, even if the caller leaves. A failure is only reported. */
  refresh(): HttpEvents;
  /** Fails without asking the network. */
  miss(): HttpEvents;
  /** Hands a request of its flight to the rest of the interceptor chain. */
  transmit(request: HttpRequest<unknown>): HttpEvents;
  /** Whether the user for whom it began is signed in, or its answer is the same for everyone. */
  isSameUser(): boolean;
}

/** A read that has found a flight for its address. */
export interface Joining {
  readonly flight: Flight;
  readonly isRefresh: boolean;
  /** Joins the flight, and gives its events. */
  follow(): HttpEvents;
  /** Starts again. With `isForced`, a read that is no refresh gets a flight of its own. */
  retry(isForced: boolean): HttpEvents;
}

/**
 * The steps that a feature can change. `coreSteps` has the default of each.
 *
 * An extension is a class that implements some of them. It wraps the extensions provided before
 * it, and calls their step to go on. It changes entries and flights only through `CacheState`.
 */
export interface Extension {
  // The steps of a read, in the order in which they run.

  /** The address with the storage that the request may really use. Throws on an unknown one. */
  place(address: Address, request: HttpRequest<unknown>, options: ResolvedOptions): Address;
  /** The whole read. */
  answer(read: Read): HttpEvents;
  /** Puts the entry that the read needs into memory, where the core found none. Never rejects. */
  load(read: Read): PromiseLike<void> | void;
  /** Whether an entry at the read's address may answer it at all. */
  accepts(read: Read, entry: Entry, now: number): boolean;
  /** Runs the policy. */
  decide(read: Read): HttpEvents;
  /** Gives the caller its copy of the entry's response. */
  serve(read: Read, response: HttpResponse<unknown>): HttpEvents;
  /** Shares a flight that is under way. */
  join(read: Read, joining: Joining): HttpEvents;
  /** Makes the request of a new flight. */
  send(read: Read, request: HttpRequest<unknown>): HttpEvents;
  /** An error as a response, if it is an answer that `keep` should be asked about. */
  responseOf(error: unknown): HttpResponse<unknown> | undefined;
  /** What to store of a flight's response. Given nothing, the cache keeps what it had. */
  keep(read: Read, entry: Entry, response: HttpResponse<unknown>): Entry | undefined;

  // The steps of a write.

  /** The write while it is under way. */
  write(request: HttpRequest<unknown>, events: HttpEvents): HttpEvents;
  /** What it invalidates if it succeeds. */
  targetsOf(request: HttpRequest<unknown>): WriteTargets;
  /** What it does invalidate, given how it has ended. */
  effectsOf(targets: WriteTargets, write: EndedWrite): WriteTargets;

  // Changes to the state. Each runs before any listener hears of it.

  /** An entry takes the place of the one that its address had, if any. */
  save(entry: Entry, replaced: Entry | undefined): void;
  /** An entry was read. It had the address `before` until the reader added its buckets. */
  touch(entry: Entry, before: Address, reader: Address): void;
  /** The promise tells when the invalidation is durable. It is never left to reject unhandled. */
  invalidate(invalidation: Invalidation): Promise<void> | void;

  // What `CacheManager` asks of the storages.

  /** Puts the matching entries into memory. Never rejects. */
  loadAll(selectors: readonly Selector[]): PromiseLike<void> | void;
  /** What the storages hold and may still serve, fresh or stale. */
  list(): Promise<EntrySummary[]> | void;
}

/** The steps of `inner`, but for those that the extension implements. */
export function wrap(inner: Extension, extension: Partial<Extension>): Extension {
  const names = Object.keys(inner) as (keyof Extension)[];
  const steps = names.map((name) => [name, extension[name]?.bind(extension) ?? inner[name]]);
  return Object.fromEntries(steps) as Extension;
}
