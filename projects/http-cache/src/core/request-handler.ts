import {
  HttpBackend,
  type HttpErrorResponse,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
  HttpXhrBackend,
} from '@angular/common/http';
import { concatMap, EMPTY, map, ReplaySubject, throwError } from 'rxjs';
import type { HttpEvents, ResolvedOptions } from '../model/options';
import { exactly } from '../model/target';
import { copyBody } from '../model/copy-body';
import { type Entry, isAlive, isFresh } from '../model/entry';
import { type Address, joinBuckets } from '../model/address';
import { cacheInfo } from '../model/cache-info';
import { checkSchema } from '../model/schema';
import type { CacheState } from './cache-state';
import { applyClearCachePredicate } from './clear-cache-predicate';
import type { Flight, Pilot } from './flights';
import { POLICIES } from './policies';
import { after, just } from './streams';

/** Readers add their buckets to an entry. One that has gathered this many starts afresh. */
const MAX_BUCKETS = 1000;
const GONE_OR_FORBIDDEN = [401, 403, 404, 410];

/** One attempt to answer one request: the steps that a policy is written in. */
export class RequestHandler implements Pilot {
  /** The entry that this request may use, fresh or stale. */
  entry: Entry | undefined;
  isFresh = false;
  #flight: Flight | undefined;
  #now = 0;
  #isForced = false;
  #failedSchema = false;

  constructor(
    readonly cache: CacheState,
    readonly request: HttpRequest<unknown>,
    readonly options: ResolvedOptions,
    readonly address: Address,
    readonly next: HttpHandlerFn,
  ) {}

  /** Finds the entry, then lets the policy decide. Synchronous for an entry in memory. */
  answer(): HttpEvents {
    const { cache, address } = this;
    const entry = cache.memory.use(address.id);
    if (entry) return this.#consider(entry);
    return after(cache.hooks.backing?.load(this), () =>
      this.#consider(cache.memory.get(address.id)),
    );
  }

  /** Answers with the entry. */
  serve(): HttpEvents {
    const { cache, address, options } = this;
    const entry = this.entry!;
    cache.touch(entry, address, this.#now);
    cache.activity.emit('hit', address);
    if (!entry.response) return options.returnSource ?? EMPTY;
    const source = this.isFresh ? 'cache' : 'stale';
    const age = this.#now - entry.storedAt;
    return just(cache.respond(address, entry.response, source, age, options.copy));
  }

  /** Answers from the network, through the flight under way unless a new one is forced. */
  network(isForced = false): HttpEvents {
    const { flights, activity } = this.cache;
    this.#isForced = isForced;
    activity.emit(!isForced && flights.joinable(this.address) ? 'shared' : 'miss', this.address);
    return this.#board();
  }

  /** Renews the entry in the background, even if the caller leaves. A failure is only reported. */
  refresh(): HttpEvents {
    const events = new ReplaySubject<HttpEvent<unknown>>(1);
    const end = (): void => events.complete();
    this.cache.zone.runOutsideAngular(() =>
      this.#board(true).subscribe({
        next: (event) => events.next(event),
        error: end,
        complete: end,
      }),
    );
    return events;
  }

  /** Whether the entry can still be served, after a wait in which it may have been invalidated. */
  stillHasEntry(): boolean {
    const { cache, address } = this;
    if (this.#flight && this.#flight === cache.flights.current.get(address.id))
      this.#restoreEntry();
    const entry = cache.memory.get(address.id);
    // One that took its place will do as well, unless it would have to pass a schema first.
    return this.#settleOn(entry === this.entry || !this.options.schema ? entry : undefined);
  }

  report(error: unknown): void {
    this.cache.activity.report(error, { key: this.address.key });
  }

  fly(): HttpEvents {
    const send = (): HttpEvents => this.send(this.#pastBrowserCache());
    const events = this.cache.hooks.fly?.(this, send) ?? send();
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

  land(flight: Flight, response: HttpResponse<unknown>, isCurrent: boolean): HttpResponse<unknown> {
    if (!isCurrent || this.#failedSchema || !this.#isSameUser()) return response;
    // The backend or an inner interceptor may still hold the body that it gave.
    const own =
      this.options.copy === false ? response : response.clone({ body: copyBody(response.body) });
    const address = joinBuckets(flight.address, this.cache.memory.get(this.address.id)?.address);
    this.store(this.cache.createEntry(address, own, this.options, flight.requestedAt), own);
    return own;
  }

  fail(flight: Flight, error: unknown, isCurrent: boolean): void {
    if (isCurrent) this.#restoreEntry();
    if (!flight.isRefresh) return;
    if (isCurrent && GONE_OR_FORBIDDEN.includes((error as HttpErrorResponse | null)?.status ?? 0)) {
      void this.cache.invalidate([exactly(this.address)]);
    }
    this.report(error);
  }

  /** Whether an entry at this address may answer this request at all. */
  protected accepts(entry: Entry, now: number): boolean {
    return entry.address.version === this.address.version && isAlive(entry, now, this.options);
  }

  protected decide(): HttpEvents {
    return POLICIES[this.options.policy ?? 'cache-first'](this);
  }

  /** Whether the browser's own cache may hold an outdated answer. */
  protected doubtsBrowser(): boolean {
    const { cache, address } = this;
    return (
      this.#isForced || (!cache.memory.get(address.id) && cache.recentInvalidations.cover(address))
    );
  }

  protected send(request: HttpRequest<unknown>): HttpEvents {
    try {
      return this.next(request);
    } catch (error) {
      // An inner interceptor threw. As an error of the stream, it ends the flight like any other.
      return throwError(() => error);
    }
  }

  protected store(entry: Entry, response: HttpResponse<unknown>): void {
    if (!response.ok) return;
    // An answer that may not be kept still outdates the one before it.
    if (this.options.admits?.(response) === false) entry.ttl = entry.maxStale = 0;
    this.cache.store(entry);
  }

  #consider(entry: Entry | undefined): HttpEvents {
    if (applyClearCachePredicate(this)) entry = undefined;
    if (entry && entry.address.buckets.length > MAX_BUCKETS) {
      void this.cache.invalidate([exactly(this.address)]);
      entry = undefined;
    }
    if (!this.#settleOn(entry) || !this.options.schema || !entry?.response?.ok)
      return this.decide();
    return this.#validate(entry.response, (isValid) => {
      if (!isValid || !this.stillHasEntry()) this.#settleOn(undefined);
      return this.decide();
    });
  }

  #settleOn(entry: Entry | undefined): boolean {
    const now = (this.#now = entry ? Date.now() : 0);
    this.entry = entry && this.accepts(entry, now) ? entry : undefined;
    this.isFresh = !!this.entry && isFresh(this.entry, now, this.options.ttl);
    return !!this.entry;
  }

  #validate(
    response: HttpResponse<unknown>,
    proceed: (isValid: boolean) => HttpEvents,
  ): HttpEvents {
    // Some validators strip or fill in members in place.
    const body = this.options.copy === false ? response.body : copyBody(response.body);
    return after(checkSchema(this.options.schema!, body), (error) => {
      if (error) this.report(error);
      return proceed(!error);
    });
  }

  #board(isRefresh = false): HttpEvents {
    const { cache, address, options } = this;
    const joined = this.#isForced && !isRefresh ? undefined : cache.flights.joinable(address);
    // It inherits buckets, so that deleting the entry by any of them also stops its successor.
    const predecessor = cache.memory.get(address.id) ?? cache.flights.current.get(address.id);
    const flight = joined ?? cache.flights.create(joinBuckets(address, predecessor?.address), this);
    flight.address = joinBuckets(flight.address, address);
    flight.isRefresh ||= isRefresh;
    this.#flight = flight;

    return flight.events.pipe(
      map((event) => {
        if (!(event instanceof HttpResponse)) return event;
        const { source, age } = cacheInfo(event);
        return cache.respond(address, event, joined ? 'shared' : source, age, options.copy);
      }),
    );
  }

  /** While its flight is current, nothing has outdated the entry: it can only have been evicted. */
  #restoreEntry(): void {
    const { cache, entry } = this;
    if (entry && !cache.memory.get(entry.address.id)) cache.hold(entry);
  }

  #isSameUser(): boolean {
    try {
      return this.cache.scope() === this.address.scope;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  /** The request, told to revalidate where the browser's own cache is in doubt. */
  #pastBrowserCache(): HttpRequest<unknown> {
    const { cache, request } = this;
    if (!this.doubtsBrowser() || request.cache === 'no-store' || request.cache === 'reload')
      return request;
    // XHR ignores the mode, with a warning in development that the user could do nothing about.
    if (ngDevMode && cache.injector.get(HttpBackend) instanceof HttpXhrBackend) return request;
    return request.clone({ cache: 'no-cache' });
  }
}
