import {
  type HttpClient,
  type HttpErrorResponse,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import {
  cacheInfo,
  type CacheOptions,
  type CachePolicy,
  ɵcore as core,
  type ɵOptimisticUpdates as OptimisticUpdates,
  type ɵUpdate as Update,
  ɵupdatesOf as updatesOf,
  type ɵUser as User,
  ɵuserOf as userOf,
} from 'ngx-http-cache';
import {
  catchError,
  concat,
  defaultIfEmpty,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  type Observable,
  of,
  switchMap,
  tap,
} from 'rxjs';

type Responses = Observable<HttpResponse<unknown>>;

/**
 * Reads one request's entry, again and again. Every read passes through `HttpClient`, since the
 * interceptors before the cache decide which entry it is, and what becomes of its body.
 *
 * It holds on to the last answer as the cache had it. So optimistic updates can be applied and
 * taken back even while there is no entry, as between an invalidation and the next reply.
 */
export class EntryReader {
  /** Known once a read has reached the cache, if the request can be cached. */
  address: core.Address | undefined;
  /** The request's options, after rules and config. */
  options: CacheOptions = {};
  /** The last load was answered 401 or 403, whatever the app's interceptors then make of that. */
  isRefused = false;
  readonly #updates: OptimisticUpdates;
  #answer: HttpResponse<unknown> | undefined;
  /** The entry that the answer came from, until that is invalidated. */
  #source: core.Entry | undefined;
  /** The entry that was there when the last read began. */
  #considered: core.Entry | undefined;
  /** Updates whose writes have succeeded, but which the answer is too old to contain. */
  #confirmed: Update[] = [];
  #hasRead = false;

  constructor(
    private readonly http: HttpClient,
    private readonly cache: core.CacheState,
    private readonly request: HttpRequest<unknown>,
    /** Told as each read reaches the cache, and whether it now leads to another entry. */
    private readonly onArrival: (user: User, hasMoved: boolean) => void,
  ) {
    this.#updates = updatesOf(cache);
  }

  get entry(): core.Entry | undefined {
    return this.address && this.cache.memory.get(this.address.id);
  }

  /** Whether memory has an answer that this reader has not looked at. */
  get isBehind(): boolean {
    const { entry } = this;
    return !!entry && entry !== this.#considered && entry !== this.#source;
  }

  /** Milliseconds until the answer is stale. One that the cache did not keep is stale at once. */
  timeFresh(): number {
    if (!this.#source || this.#source.outdated) return 0;
    const { storedAt, ttl, readAt, idle } = this.#source;
    const now = Date.now();
    const end = Math.min(storedAt + Math.min(ttl, this.options.ttl ?? ttl), readAt + idle);
    return storedAt > now ? 0 : end - now;
  }

  /** Reads under a policy, and stays for a refresh that goes on behind a cached answer. */
  load(policy?: CachePolicy): Responses {
    return this.#read(policy, (next, request) => {
      const considered = this.entry;
      this.isRefused = false;
      return next().pipe(
        switchMap((response) => this.#withRefresh(response, request)),
        tap({ error: (error) => (this.isRefused = isRefusal(error)) }),
        map((response) => {
          // An entry that was peeked at meanwhile may be newer than this reply.
          this.#considered = considered;
          return this.#hold(response);
        }),
      );
    });
  }

  /** Reads after an invalidation. An entry that is there already, as after `set`, will do. */
  renew(): Responses {
    const { policy } = this.options;
    // Forced requests are not shared, so each view of the entry would send its own.
    const load = this.load(policy === 'network-only' ? 'cache-first' : policy);
    return (this.entry && !this.entry.outdated ? this.peek() : EMPTY).pipe(
      defaultIfEmpty(undefined),
      switchMap((response) => (response ? of(response) : load)),
    );
  }

  /** Reads the entry if there is one, and never the network. */
  peek(): Responses {
    return this.#read('cache-only', (next) =>
      next().pipe(
        map((response) => this.#hold(response)),
        // Caught here, so that the app's interceptors do not take a miss for an outage.
        catchError(() => EMPTY),
      ),
    );
  }

  /** Gives the last answer again, under the optimistic updates as they are now. */
  replay(): Responses {
    return this.#answer
      ? this.#read(undefined, () =>
          this.#answer ? of(this.#present(this.#asHit(this.#answer))) : EMPTY,
        )
      : EMPTY;
  }

  /** Keeps an update in force until the next answer, so that the old body does not flash back. */
  retain(update: Update): void {
    if (this.#answer) this.#confirmed.push(update);
  }

  /** Learns of the buckets that other readers gave the entry; they invalidate this one too. */
  join({ buckets }: core.Address): void {
    const { address } = this;
    if (address)
      this.address = { ...address, buckets: [...new Set([...address.buckets, ...buckets])] };
  }

  expire(): void {
    this.#source = undefined;
  }

  forget(): void {
    this.#answer = this.#source = undefined;
    this.#confirmed = [];
  }

  #read(
    policy: CachePolicy | undefined,
    answer: (next: () => Responses, request: HttpRequest<unknown>) => Responses,
  ): Responses {
    const marks = core.marksOf(this.request.context);
    const overrides: CacheOptions = policy ? { policy } : {};
    // A read that invalidates would set off the next one, without end.
    const invalidates = this.#hasRead ? undefined : marks.invalidates;
    if (this.#hasRead) overrides.clearCachePredicate = () => false;
    this.#hasRead = true;

    const step = (request: HttpRequest<unknown>, next: HttpHandlerFn): Responses =>
      defer(() => {
        this.#arrive(request);
        return answer(() => {
          this.#considered = this.entry;
          return next(request).pipe(filter(isResponse));
        }, request);
      });
    const steps = [step, ...(marks.steps ?? [])];
    const context = core.withMarks(this.request.context, { overrides, invalidates, steps });
    return this.http.request(this.request.clone({ context })).pipe(filter(isResponse));
  }

  #arrive(request: HttpRequest<unknown>): void {
    const { cache, address: before } = this;
    const own = core.marksOf(request.context).options!;
    this.options = cache.settings.resolve(request, own)!;
    const address = this.options.cache === false ? undefined : cache.locate(request, this.options);
    const hasMoved = !!before && before.id !== address?.id;
    if (hasMoved) this.forget();
    if (hasMoved || !before) this.address = address;
    this.onArrival(userOf(request, cache.scope()), hasMoved);
  }

  #withRefresh(response: HttpResponse<unknown>, { context }: HttpRequest<unknown>): Responses {
    const { source } = cacheInfo(response);
    const isCached = source === 'cache' || source === 'stale';
    const flight = isCached && this.address && this.cache.flights.joinable(this.address);
    if (!flight) return of(response);
    const isKnown =
      !!this.#answer && this.#answer.body === core.CachedResponse.sharedBodyOf(response);
    // Another's reply may `Vary` from ours, so it is only awaited, and then read from the entry.
    const isOwn = flight.sender.request.context === context;
    const refresh = flight.events.pipe(isOwn ? filter(isResponse) : ignoreElements());
    return concat(isKnown ? EMPTY : of(response), refresh);
  }

  #hold(response: HttpResponse<unknown>): HttpResponse<unknown> {
    this.isRefused = false;
    if (!this.address) return response;
    this.forget();
    this.#answer = response.clone({ body: core.CachedResponse.sharedBodyOf(response) });
    const { entry } = this;
    if (entry) this.join(entry.address);
    if (entry?.response && entry.response.body === this.#answer.body) this.#source = entry;
    return this.#present(this.#answer);
  }

  /** Wherever the answer once came from, interceptors must not take it for a new reply. */
  #asHit(answer: HttpResponse<unknown>): HttpResponse<unknown> {
    const source = this.timeFresh() > 0 ? 'cache' : 'stale';
    const info = cacheInfo(answer);
    const age = this.#source ? Math.max(Date.now() - this.#source.storedAt, 0) : info.age;
    return new core.CachedResponse(answer, answer.body, { ...info, source, age });
  }

  #present(answer: HttpResponse<unknown>): HttpResponse<unknown> {
    const body = this.#updates.apply(this.address!, answer.body, this.#confirmed);
    return answer.clone({ body: this.options.copy === false ? body : core.copyBody(body) });
  }
}

function isRefusal(error: HttpErrorResponse | null): boolean {
  return error?.status === 401 || error?.status === 403;
}

function isResponse(event: HttpEvent<unknown>): event is HttpResponse<unknown> {
  return event instanceof HttpResponse;
}
