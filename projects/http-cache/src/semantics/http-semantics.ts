import { type HttpRequest, type HttpResponse, HttpResponseBase } from '@angular/common/http';
import { inject } from '@angular/core';
import { catchError, concat, defer, EMPTY, filter, throwError } from 'rxjs';
import { pastBrowserCache } from '../core/browser-cache';
import type { CacheState } from '../core/cache-state';
import type { Extension, Joining, Read } from '../core/extension';
import type { Flight } from '../core/flights';
import { joinBuckets } from '../model/address';
import type { Bucket } from '../model/cache-bucket';
import { repeatsCredential, secretsOf } from '../model/credentials';
import type { Entry } from '../model/entry';
import type { Invalidation } from '../model/invalidation';
import type { HttpEvents } from '../model/options';
import type { EndedWrite, WriteTargets } from '../model/write';
import { type Demands, demandsOf } from './demands';
import { type Fields, fieldsOf } from './fields';
import { groupBuckets } from './groups';
import { groupsInvalidatedBy, urlsChangedBy } from './invalidation';
import { SEMANTICS_OPTIONS } from './options';
import { retentionOf } from './retention';
import { reuseOf, stalenessOf } from './reuse';
import { Site } from '../core/site';
import { errorToResponse, responseToError } from './stored-errors';
import { storableHeaders, withAge } from './stored-headers';
import { preconditionsFor, revalidate } from './validation';
import { matchesVaried, variedBy } from './vary';

/** What the extension knows of one read. */
interface ReadNotes {
  readonly fields: Fields;
  readonly demands: Demands;
  /** The entry that matches the request. The server can confirm it even where it may not be served. */
  stored?: Entry;
  /** How stale `stored` may be and still answer. Set once the policy has been chosen. */
  staleLimit?: number;
}

/** Makes the steps of a read follow RFC 9111, as a private cache. */
export class HttpSemantics implements Partial<Extension> {
  readonly #options = inject(SEMANTICS_OPTIONS);
  readonly #site = new Site();
  readonly #notes = new WeakMap<Read, ReadNotes>();
  /** The buckets deleted since each flight left, for the `Cache-Groups` of its answer. */
  readonly #deleted = new WeakMap<Flight, readonly Bucket[]>();

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {}

  answer(read: Read): HttpEvents {
    const fields = fieldsOf(read.request.headers);
    const demands = demandsOf(read.request, fields);
    this.#notes.set(read, { fields, demands });
    return demands.bypass ? read.next(read.request) : this.next.answer(read);
  }

  accepts(read: Read, entry: Entry, now: number): boolean {
    const { fields, demands, stored, staleLimit } = this.#notes.get(read)!;
    let limit = staleLimit ?? Infinity;
    if (staleLimit !== undefined && entry !== stored) {
      // It came while the request waited. If it is not fresh, it is weighed as the first one was.
      limit = Math.max(reuseOf(read, entry, demands, this.#site, now).staleLimit, 0);
    }
    return (
      this.next.accepts(read, entry, now) &&
      matchesVaried(entry.varied ?? {}, fields) &&
      stalenessOf(entry, now, read.options.ttl) < limit
    );
  }

  decide(read: Read): HttpEvents {
    const notes = this.#notes.get(read)!;
    const { policy, staleLimit } = reuseOf(read, read.entry, notes.demands, this.#site, Date.now());
    notes.stored = read.entry;
    notes.staleLimit = staleLimit;
    read.choose(read.entry);
    return policy(read);
  }

  serve(read: Read, response: HttpResponse<unknown>): HttpEvents {
    const aged = withAge(response, Date.now() - read.entry!.storedAt);
    return response.ok ? this.next.serve(read, aged) : throwError(() => responseToError(aged));
  }

  /**
   * Only the answer of a flight tells whether it was ours to share. If not, the read asks again,
   * and alone if the answer could match no request at all.
   */
  join(read: Read, joining: Joining): HttpEvents {
    const { flight, isRefresh, retry } = joining;
    if (!isRefresh && ['reload', 'no-cache'].includes(read.request.cache)) return retry(true);
    const events = this.next.join(read, joining);
    if (Object.is(flight.sender, read)) return events;

    const deleted = this.#deleted.get(flight);
    let sequel: HttpEvents = EMPTY;
    const fits = (answer: unknown): boolean => {
      if (!(answer instanceof HttpResponseBase)) return true;
      const varied = variedBy(fieldsOf(answer.headers), fieldsOf(flight.sender.request.headers));
      const isOurs =
        !!varied &&
        matchesVaried(varied, this.#notes.get(read)!.fields) &&
        !this.#groupsOf(read, answer).some((group) => deleted?.includes(group));
      if (!isOurs) sequel = defer(() => retry(!varied));
      return isOurs;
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

  send(read: Read, given: HttpRequest<unknown>): HttpEvents {
    const { stored } = this.#notes.get(read)!;
    if (!stored) return this.next.send(read, given);
    // The browser's copy is at best as new as ours, and it may serve that one stale.
    const request = pastBrowserCache(given, this.cache.injector);
    // An entry that the app has set has no `varied`, and the server cannot confirm it.
    const isConfirmable =
      request.cache !== 'reload' &&
      stored.varied &&
      stored === this.cache.memory.get(read.address.id);
    const response = isConfirmable && stored.response;
    const preconditions =
      response && preconditionsFor(request, response, this.#site, this.#options.validatorOrigins);
    const send = (request: HttpRequest<unknown>): HttpEvents => this.next.send(read, request);
    return preconditions
      ? revalidate(request, preconditions, response, read.address.key, send)
      : send(request);
  }

  responseOf(error: unknown): HttpResponse<unknown> | undefined {
    return errorToResponse(error);
  }

  keep(read: Read, entry: Entry, response: HttpResponse<unknown>): Entry | undefined {
    const groups = this.#groupsOf(read, response);
    if (groups.some((group) => this.#deleted.get(read.flight!)?.includes(group))) return undefined;

    const { maxStale } = this.cache.settings;
    const retention = retentionOf(
      response,
      entry,
      read,
      { ...this.#options, maxStale },
      this.#site,
    );
    if (!response.ok) {
      // A mark would read as a success, and an outage must not cost the entry that can stand in.
      const isOutage = response.status >= 500 && this.#notes.get(read)!.stored?.response?.ok;
      if (!retention?.ttl || !entry.response || isOutage) return undefined;
    }
    // Only `'implicit'` gives `admits`. What that says of `Cache-Control`, `retention` knows better.
    const isSecret =
      read.options.admits && repeatsCredential(response.body, secretsOf(read.request));
    // An answer that may not be kept still ends the one before it.
    if (!retention || isSecret) return { ...entry, response: null, ttl: 0, maxStale: 0 };
    return {
      ...entry,
      ...retention,
      address: joinBuckets(entry.address, { ...entry.address, buckets: groups }),
      response:
        entry.response &&
        entry.response.clone({ headers: storableHeaders(entry.response.headers) }),
    };
  }

  effectsOf(targets: WriteTargets, write: EndedWrite): WriteTargets {
    const { request, answer, outcome } = write;
    // Only `withRevalidation` has a successful write outdate anything, and its word counts more.
    const revalidates = targets.outdated.length > 0;
    const isHarmless = answer?.status === 500 && !revalidates;
    const effects = this.next.effectsOf(
      isHarmless ? { deleted: [], outdated: [] } : targets,
      write,
    );
    if (!answer) return effects;

    const { deleted, outdated } = effects;
    const groups = groupsInvalidatedBy(request, answer, this.#site);
    const includesOwn = revalidates || this.cache.settings.invalidateOnMutation !== 'none';
    const urls = urlsChangedBy(request, answer, this.#site, includesOwn);
    // A 2xx that does not parse may be the page of a Wi-Fi portal, so the offline copy must stay.
    return revalidates || (outcome === 'unknown' && answer.status < 300)
      ? { deleted: [...deleted, ...groups], outdated: [...outdated, ...urls] }
      : { deleted: [...deleted, ...groups, ...urls], outdated };
  }

  invalidate(invalidation: Invalidation): Promise<void> | void {
    const buckets = invalidation.selectors.flatMap(({ bucket }) => bucket ?? []);
    for (const flight of buckets.length ? this.cache.flights.all() : []) {
      // A new array, so that what a joining read has seen of it stays as it was.
      this.#deleted.set(flight, [...new Set([...(this.#deleted.get(flight) ?? []), ...buckets])]);
    }
    return this.next.invalidate(invalidation);
  }

  #groupsOf({ request }: Read, { headers }: HttpResponseBase): string[] {
    return groupBuckets(fieldsOf(headers).get('cache-groups'), request.url, this.#site);
  }
}
