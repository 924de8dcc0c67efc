import {
  HttpErrorResponse,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { concatMap, EMPTY, map, ReplaySubject, throwError } from 'rxjs';
import { type Address, joinBuckets } from '../model/address';
import { CachedResponse, cacheInfo } from '../model/cache-info';
import { copyBody } from '../model/copy-body';
import { type Entry, isFresh } from '../model/entry';
import type { HttpEvents, ResolvedOptions } from '../model/options';
import { checkSchema } from '../model/schema';
import { exactly, type Selector } from '../model/target';
import { isTheAnswer } from './answers';
import { pastBrowserCache } from './browser-cache';
import type { CacheState } from './cache-state';
import type { Read } from './extension';
import { isGone, networkOrEntry } from './fallback';
import type { Flight, Sender } from './flights';
import { withoutTimeout, withOwnTimeout } from './own-timeout';
import { after, just } from './streams';

/** Readers add their buckets to an entry. One that has gathered this many starts afresh. */
const MAX_BUCKETS = 1000;
/** A second copy of more bytes would hold up the page, so the first caller gets the original. */
const LARGE_BODY = 1_000_000;

/** Carries out one read. `Read` describes what policies and extensions ask of it. */
export class RequestHandler implements Read, Sender {
  entry: Entry | undefined;
  isFresh = false;
  flight: Flight | undefined;
  #now = 0;
  #isForced = false;
  #failedSchema = false;
  /** A large body that this read's flight brought, once the cache has a copy of its own. */
  #spareBody: unknown;

  constructor(
    readonly cache: CacheState,
    readonly request: HttpRequest<unknown>,
    readonly options: ResolvedOptions,
    readonly address: Address,
    readonly next: HttpHandlerFn,
  ) {}

  lookUp(): HttpEvents {
    const { cache, address } = this;
    const entry = cache.use(address.id);
    if (entry) return this.#consider(entry);
    return after(cache.steps.load(this), () => this.#consider(cache.memory.get(address.id)));
  }

  choose(entry: Entry | undefined): boolean {
    const now = (this.#now = entry ? Date.now() : 0);
    this.entry = entry && this.cache.steps.accepts(this, entry, now) ? entry : undefined;
    this.isFresh = !!this.entry && isFresh(this.entry, now, this.options.ttl);
    return !!this.entry;
  }

  serve(): HttpEvents {
    const { cache, address, options } = this;
    const entry = this.entry!;
    cache.touch(entry, address, this.#now);
    cache.activity.emit('hit', address);
    if (!entry.response) return options.returnSource ?? EMPTY;
    const source = this.isFresh ? 'cache' : 'stale';
    const age = this.#now - entry.storedAt;
    return cache.steps.serve(
      this,
      cache.respond(address, entry.response, source, age, options.copy),
    );
  }

  network(isForced = false): HttpEvents {
    this.#isForced = isForced;
    return this.#fetch(false);
  }

  networkOrEntry(timeout?: number): HttpEvents {
    return networkOrEntry(this.cache, this, () => this.#stillHasEntry(), timeout);
  }

  refresh(): HttpEvents {
    const events = new ReplaySubject<HttpEvent<unknown>>(1);
    const end = (): void => events.complete();
    this.cache.zone.runOutsideAngular(() =>
      this.#fetch(true).subscribe({
        next: (event) => events.next(event),
        error: end,
        complete: end,
      }),
    );
    return events;
  }

  miss(): HttpEvents {
    this.cache.activity.emit('miss', this.address);
    const url = this.request.urlWithParams;
    return throwError(() => new HttpErrorResponse({ status: 504, statusText: 'Not Cached', url }));
  }

  send(): HttpEvents {
    const { cache } = this;
    const request = withoutTimeout(this.request);
    const doubtsBrowser = this.#isForced || cache.wasInvalidated(this.address);
    let events: HttpEvents;
    try {
      const sent = doubtsBrowser ? pastBrowserCache(request, cache.injector) : request;
      events = cache.steps.send(this, sent);
    } catch (error) {
      // An inner interceptor threw. As an error of the stream, it ends the flight like any other.
      return throwError(() => error);
    }
    if (!this.options.schema) return events;
    return events.pipe(
      concatMap((event) =>
        event instanceof HttpResponse
          ? this.#validate(event, (isValid) => {
              this.#failedSchema = !isValid;
              return just(event);
            })
          : just(event),
      ),
    );
  }

  transmit(request: HttpRequest<unknown>): HttpEvents {
    // After a wait it may carry another user's cookies, and the first may be back by its reply.
    if (!this.isSameUser()) this.cache.detachFlight(this.address.id);
    return this.next(request);
  }

  isSameUser(): boolean {
    try {
      return !!this.options.public || this.cache.scope() === this.address.scope;
    } catch (error) {
      this.#report(error);
      return false;
    }
  }

  onResponse(
    flight: Flight,
    response: HttpResponse<unknown>,
    mayStore: boolean,
  ): HttpResponse<unknown> {
    const { cache, request, options } = this;
    if (!mayStore || this.#failedSchema || !this.isSameUser()) return response;
    if (!isTheAnswer(response, request, cache.pageAnswers)) return response;
    const { address, requestedAt } = flight;
    // The backend or an inner interceptor may still hold the body that it gave.
    const bodyToKeep = options.bodyToKeep ?? (options.copy !== false && copyBody);
    const own = bodyToKeep ? response.clone({ body: bodyToKeep(response.body) }) : response;
    const joined = joinBuckets(address, cache.memory.get(address.id)?.address);
    const offered = cache.createEntry(joined, own, options, requestedAt);
    // After a 304, or another tab's flight, the body is an entry's.
    const isSpare = bodyToKeep === copyBody && !(response instanceof CachedResponse);
    if (isSpare && offered.size > LARGE_BODY) this.#spareBody = response.body;
    const entry = cache.steps.keep(this, offered, own);
    if (entry) cache.store(entry, flight);
    return own;
  }

  onError(flight: Flight, error: unknown, mayStore: boolean): void {
    const { cache, address } = this;
    const before = cache.memory.get(address.id);
    const response = cache.steps.responseOf(error);
    if (response) this.onResponse(flight, response, mayStore);
    // If the error itself has just been stored, there is no older entry left to delete.
    if (mayStore && cache.memory.get(address.id) === before) {
      this.#restoreEntry();
      if (isGone(cache, error, address.key)) {
        const selectors = [exactly(address)];
        // With no entry there is nothing to announce, but an earlier flight could still bring one.
        if (!cache.memory.get(address.id)) cache.detachFlight(address.id, flight);
        else void cache.invalidate({ selectors, reason: 'automatic', failedRead: true });
      }
    }
    if (flight.isRefresh) this.#report(error);
  }

  /**
   * Runs after any wait for a storage. Otherwise a request that `clearCachePredicate` makes wrong
   * could still be sent and joined.
   */
  #consider(entry: Entry | undefined): HttpEvents {
    const { cache, request, options, address } = this;
    const { lookup } = address;
    if (options.clearCachePredicate?.(cache.swapLastRequest(lookup, request), request)) {
      entry = this.#delete({ lookup });
    }
    if (entry && entry.address.buckets.length > MAX_BUCKETS) entry = this.#delete(exactly(address));

    if (!this.choose(entry) || !options.schema || !entry?.response?.ok) {
      return cache.steps.decide(this);
    }
    return this.#validate(entry.response, (isValid) => {
      if (!isValid || !this.#stillHasEntry()) this.choose(undefined);
      return cache.steps.decide(this);
    });
  }

  /** Whether the entry can still be served, after a wait in which it may have been invalidated. */
  #stillHasEntry(): boolean {
    const { cache, address } = this;
    if (this.flight && cache.flights.mayStore(this.flight)) this.#restoreEntry();
    const entry = cache.memory.get(address.id);
    // One that took its place will do as well, unless it would have to pass a schema first.
    return this.choose(entry === this.entry || !this.options.schema ? entry : undefined);
  }

  /** While its flight may be stored, nothing has deleted the entry: it can only have been evicted. */
  #restoreEntry(): void {
    if (this.entry) this.cache.restore(this.entry, this.flight?.isOutdated);
  }

  #validate(
    response: HttpResponse<unknown>,
    proceed: (isValid: boolean) => HttpEvents,
  ): HttpEvents {
    // Some validators strip or fill in members in place.
    const body = this.options.copy === false ? response.body : copyBody(response.body);
    return after(checkSchema(this.options.schema!, body), (error) => {
      if (error) this.#report(error);
      return proceed(!error);
    });
  }

  /** Joins the flight under way, or starts one. */
  #fetch(isRefresh: boolean): HttpEvents {
    const flight = this.#joinable(isRefresh);
    if (!flight) return this.#follow(isRefresh);
    return this.cache.steps.join(this, {
      flight,
      isRefresh,
      follow: () => this.#follow(isRefresh),
      retry: (isForced) => (isRefresh ? this.#fetch(true) : this.network(isForced)),
    });
  }

  #joinable(isRefresh: boolean): Flight | undefined {
    const { cache, flight } = this;
    // A read that stops waiting for its flight leaves that running as a refresh, however old it is.
    if (isRefresh && flight && !flight.isAnswered && cache.flights.mayStore(flight)) return flight;
    if (this.#isForced && !isRefresh) return undefined;
    return cache.flights.joinable(this.address, this.options.networkTimeout);
  }

  #follow(isRefresh: boolean): HttpEvents {
    const { cache, address, options } = this;
    if (!isRefresh) cache.activity.emit(this.#joinable(false) ? 'shared' : 'miss', address);
    // Asked again, since a listener may have started or ended a flight.
    const joined = this.#joinable(isRefresh);
    const flight = (this.flight =
      joined ?? cache.startFlight(address, this, this.#isForced && !isRefresh));
    cache.joinFlight(flight, address, isRefresh);
    return withOwnTimeout(flight.events, this.request, cache.zone).pipe(
      map((event) => {
        if (!(event instanceof HttpResponse)) return event;
        const { source, age } = cacheInfo(event);
        return joined
          ? cache.respond(address, event, 'shared', age, options.copy)
          : cache.respond(address, event, source, age, options.copy, this.#spareBody);
      }),
    );
  }

  #delete(selector: Selector): undefined {
    void this.cache.invalidate({ selectors: [selector], reason: 'automatic' });
  }

  #report(error: unknown): void {
    this.cache.activity.report(error, { key: this.address.key });
  }
}
