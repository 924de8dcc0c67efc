import { type HttpRequest, type HttpResponse, HttpResponseBase } from '@angular/common/http';
import { catchError, concat, defer, EMPTY, filter, map, shareReplay, throwError } from 'rxjs';
import type { HttpEvents } from '../model/options';
import { RequestHandler } from '../core/request-handler';
import type { Flight } from '../core/flights';
import type { Entry } from '../model/entry';
import { joinBuckets } from '../model/address';
import { demandsOf } from './demands';
import { fieldsOf } from './fields';
import type { FlightLog } from './flight-logs';
import { groupBuckets } from './groups';
import { retentionOf } from './retention';
import { reuseOf, stalenessOf } from './reuse';
import type { Semantics } from './semantics';
import { errorToResponse, responseToError } from './stored-errors';
import { storableHeaders, withAge } from './stored-headers';
import { preconditionsFor, revalidate } from './validation';
import { matchesVaried, variedBy } from './vary';

/** An handler whose steps follow RFC 9111, as a private cache. */
export abstract class SemanticExchange extends RequestHandler {
  protected abstract readonly semantics: Semantics;
  readonly #fields = fieldsOf(this.request.headers);
  readonly #demands = demandsOf(this.request, this.#fields);
  /** The entry that matches the request. The server can confirm it even where it may not be served. */
  #stored: Entry | undefined;
  #staleLimitOf: (entry: Entry) => number = () => Infinity;

  override answer(): HttpEvents {
    return this.#demands.bypass ? this.next(this.request) : super.answer();
  }

  override serve(): HttpEvents {
    const { cache, address } = this;
    const entry = this.entry!;
    const { response } = entry;
    const now = Date.now();
    const age = now - entry.storedAt;
    if (!response) return super.serve();
    if (response.ok) return super.serve().pipe(map((hit) => withAge(hit as typeof response, age)));

    cache.touch(entry, address, now);
    cache.activity.emit('hit', address);
    return throwError(() => responseToError(withAge(response, age)));
  }

  override network(isForced = false): HttpEvents {
    const { cache: mode } = this.request;
    if (isForced || mode === 'reload' || mode === 'no-cache') return super.network(true);
    const joined = this.#joinable();
    const events = super.network();
    return joined ? this.#ifFitting(joined, events, (isAlone) => this.network(isAlone)) : events;
  }

  override refresh(): HttpEvents {
    const joined = this.#joinable();
    const events = super.refresh();
    if (!joined) return events;
    const fitting = this.#ifFitting(joined, events, () => this.refresh()).pipe(shareReplay(1));
    // A refresh goes on without a caller, and so must its second attempt.
    fitting.subscribe();
    return fitting;
  }

  override fly(): HttpEvents {
    this.semantics.logs.open(this.cache.flights.current.get(this.address.id)!, this.#fields);
    return super.fly();
  }

  override land(
    flight: Flight,
    response: HttpResponse<unknown>,
    isCurrent: boolean,
  ): HttpResponse<unknown> {
    const log = this.semantics.logs.of(flight)!;
    return super.land(flight, response, isCurrent && !this.#isOutdated(response, log));
  }

  override fail(flight: Flight, error: unknown, isCurrent: boolean): void {
    const { memory } = this.cache;
    const before = memory.get(this.address.id);
    const response = errorToResponse(error);
    if (response) this.land(flight, response, isCurrent);
    // An error that took the entry's place must not be deleted in its stead.
    super.fail(flight, error, isCurrent && memory.get(this.address.id) === before);
  }

  protected override accepts(entry: Entry, now: number): boolean {
    return (
      super.accepts(entry, now) &&
      matchesVaried(entry.varied ?? {}, this.#fields) &&
      stalenessOf(entry, now, this.options.ttl) < this.#staleLimitOf(entry)
    );
  }

  protected override decide(): HttpEvents {
    const now = Date.now();
    const { policy, staleLimit } = reuseOf(this, this.#demands, this.semantics.site, now);
    this.#stored = this.entry;
    // An entry that comes while the request waits has not been weighed, so it must be fresh.
    this.#staleLimitOf = (entry) => (entry === this.#stored ? staleLimit : 0);
    if (this.entry && !this.accepts(this.entry, now)) {
      this.entry = undefined;
      this.isFresh = false;
    }
    return policy(this);
  }

  /** The browser's copy is at best as new as ours, and it may serve that one stale. */
  protected override doubtsBrowser(): boolean {
    return !!this.#stored || super.doubtsBrowser();
  }

  protected override send(request: HttpRequest<unknown>): HttpEvents {
    const { site, validatorOrigins } = this.semantics;
    const stored = request.cache !== 'reload' && this.#confirmable();
    const preconditions = stored && preconditionsFor(request, stored, site, validatorOrigins);
    return preconditions
      ? revalidate(request, preconditions, stored, this.address.key, this.next)
      : super.send(request);
  }

  protected override store(entry: Entry, response: HttpResponse<unknown>): void {
    const retention = retentionOf(response, entry, this, this.semantics);
    if (!response.ok) {
      // A mark would read as a success, and an outage must not cost the entry that can stand in.
      const isOutage = response.status >= 500 && this.#stored?.response?.ok;
      if (!retention?.ttl || !entry.response || isOutage) return;
    }
    // An answer that may not be kept still outdates the one before it.
    if (!retention) return this.cache.store({ ...entry, response: null, ttl: 0, maxStale: 0 });

    this.cache.store({
      ...entry,
      ...retention,
      address: joinBuckets(entry.address, { ...entry.address, buckets: this.#groupsOf(response) }),
      response: entry.response && response.clone({ headers: storableHeaders(response.headers) }),
    });
  }

  /** The stored response, unless it is gone by now, or the app set it: such have no `varied`. */
  #confirmable(): HttpResponse<unknown> | null {
    const entry = this.cache.memory.get(this.address.id);
    return entry?.varied && entry === this.#stored ? entry.response : null;
  }

  /** The log of another request's flight, if there is one to join. */
  #joinable(): FlightLog | undefined {
    const log = this.semantics.logs.of(this.cache.flights.joinable(this.address));
    return log?.sent === this.#fields ? undefined : log;
  }

  /**
   * The events of a joined flight. Only its answer tells whether it was ours to share; if not, we
   * ask again, and alone if the answer could match no request at all.
   */
  #ifFitting(
    log: FlightLog,
    events: HttpEvents,
    askAgain: (isAlone: boolean) => HttpEvents,
  ): HttpEvents {
    let sequel: HttpEvents = EMPTY;
    const fits = (outcome: unknown): boolean => {
      if (!(outcome instanceof HttpResponseBase)) return true;
      const varied = variedBy(fieldsOf(outcome.headers), log.sent);
      const isOurs =
        varied && matchesVaried(varied, this.#fields) && !this.#isOutdated(outcome, log);
      if (!isOurs) sequel = defer(() => askAgain(!varied));
      return !!isOurs;
    };
    const shared = events.pipe(
      filter((event) => fits(event)),
      catchError((error: unknown) => (fits(error) ? throwError(() => error) : EMPTY)),
    );
    return concat(
      shared,
      defer(() => sequel),
    );
  }

  #isOutdated(response: HttpResponseBase, { deleted }: FlightLog): boolean {
    return deleted.length > 0 && this.#groupsOf(response).some((group) => deleted.includes(group));
  }

  #groupsOf({ headers }: HttpResponseBase): string[] {
    return groupBuckets(
      fieldsOf(headers).get('cache-groups'),
      this.request.url,
      this.semantics.site,
    );
  }
}
