import type { HttpResponse } from '@angular/common/http';
import {
  cacheInfo,
  type CacheOptions,
  ɵcore as core,
  type ɵUpdate as Update,
  ɵupdatesOf as updatesOf,
} from 'ngx-http-cache';

/**
 * What one request of a view was answered, as the cache had it. The view holds on to that, so
 * optimistic updates can be applied and taken back even while there is no entry.
 */
export class Answer {
  /** The request, or the refresh behind its cached response, is under way. */
  isPending = true;
  /** It is the server's word of this moment, not a stored one. */
  isFromNetwork = false;
  /** The network failed, and an outdated entry answered. */
  isFallback = false;
  isInvalid = false;
  /** Only the network has a better one, although its entry may still look good. */
  needsNetwork = false;
  /** `CacheManager.set` has put another in its place. */
  isReplaced = false;
  /** A newer entry was announced, which may be in a storage only. */
  hasNewerEntry = false;
  /** Of two answers, the one requested later is the newer. */
  requestedAt = Date.now();
  /** The error that the app got in place of a response. */
  failure: { readonly error: unknown } | undefined;
  /** What the refresh behind it has brought. */
  refreshed: HttpResponse<unknown> | undefined;
  #response: HttpResponse<unknown> | undefined;
  /** The entry that the response came from. */
  #source: core.Entry | undefined;
  /** The entry that was there when the cache was last asked. */
  #considered: core.Entry | undefined;
  /** Updates whose writes have succeeded, but which the response is too old to contain. */
  #confirmed: Update[] = [];

  /** @param address Where it is cached, if it is. */
  constructor(
    private readonly cache: core.CacheState,
    readonly options: CacheOptions,
    public address: core.Address | undefined,
  ) {
    this.#considered = this.entry;
  }

  get entry(): core.Entry | undefined {
    return this.address && this.cache.memory.get(this.address.id);
  }

  get hasResponse(): boolean {
    return !!this.#response;
  }

  /** Whether the cache has kept the response. */
  get isKept(): boolean {
    return !!this.#source;
  }

  /** Whether there is a newer answer that needs no request. */
  get isBehind(): boolean {
    const { entry } = this;
    if (this.refreshed) return true;
    if (!entry) return this.hasNewerEntry;
    return entry !== this.#considered && entry !== this.#source && !entry.outdated;
  }

  /** Milliseconds until it is stale. One that the cache did not keep is stale at once. */
  timeFresh(): number {
    if (!this.#source || this.#source.outdated || this.isInvalid) return 0;
    const { storedAt, ttl, readAt, idle } = this.#source;
    const now = Date.now();
    const end = Math.min(storedAt + Math.min(ttl, this.options.ttl ?? ttl), readAt + idle);
    return storedAt > now ? 0 : end - now;
  }

  /** Keeps the response, and gives what the view's interceptors are to see of it. */
  hold(response: HttpResponse<unknown>, earlier: Answer | undefined): HttpResponse<unknown> {
    const { entry } = this;
    const { source } = cacheInfo(response);
    const shared = core.CachedResponse.sharedBodyOf(response);
    this.#response = response.clone({ body: this.address ? shared : core.copyBody(shared) });
    this.hasNewerEntry = false;
    this.isFromNetwork = source !== 'cache' && source !== 'stale';
    if (entry) this.join(entry.address);
    if (entry?.response && entry.response.body === shared) {
      this.#source = entry;
      this.requestedAt = entry.requestedAt;
    }
    if (earlier?.isReplaced && !this.isFromNetwork) this.requestedAt = earlier.requestedAt;
    if (entry?.outdated && source === 'stale') {
      this.isFallback = this.isInvalid = true;
      if (earlier) this.#confirmed = [...new Set([...earlier.#confirmed, ...this.#confirmed])];
    }
    return this.#confirmed.length ? this.#withUpdates(response) : response;
  }

  /** The response once more, under the optimistic updates as they are now. */
  replay(): HttpResponse<unknown> | undefined {
    const response = this.#response;
    if (!response) return undefined;
    // Wherever it once came from, interceptors must not take it for a new reply.
    const source = this.timeFresh() > 0 ? 'cache' : 'stale';
    const info = cacheInfo(response);
    const age = this.#source ? Math.max(Date.now() - this.#source.storedAt, 0) : info.age;
    return this.#withUpdates(new core.CachedResponse(response, null, { ...info, source, age }));
  }

  /** The response as the server gave it, if optimistic updates are laid over that. */
  withoutUpdates(): HttpResponse<unknown> | undefined {
    const response = this.#response;
    if (!response || this.#updatedBody() === response.body) return undefined;
    const info = { ...cacheInfo(response), source: 'cache' } as const;
    return new core.CachedResponse(response, null, info).clone({
      body: core.copyBody(response.body),
    });
  }

  /** Keeps an update in force until the next answer, so that the old body does not flash back. */
  retain(update: Update): void {
    // A request that left after the write's invalidation brings the write with it.
    if (this.#response || this.isInvalid) this.#confirmed.push(update);
  }

  /** Its request leaves only now, and will bring the writes whose updates were retained. */
  releaseUpdates(): void {
    if (!this.#response) this.#confirmed = [];
  }

  /** Learns of the buckets that other readers gave the entry; they invalidate this answer too. */
  join({ buckets }: core.Address): void {
    const address = this.address!;
    this.address = { ...address, buckets: [...new Set([...address.buckets, ...buckets])] };
  }

  /** Notes that what the cache has now is of no use to this request. */
  ignoreEntry(): void {
    this.hasNewerEntry = false;
    this.#considered = this.entry;
  }

  /** Ends its entry with no invalidation, which would make other views and tabs ask again. */
  dropEntry(): void {
    const { cache, entry } = this;
    if (!entry || entry !== this.#source) return;
    cache.displace(entry.address.id);
    cache.steps.save({ ...entry, ttl: 0, maxStale: 0 }, entry);
    cache.activity.updateStats();
  }

  #withUpdates(response: HttpResponse<unknown>): HttpResponse<unknown> {
    const body = this.#updatedBody();
    return response.clone({ body: this.options.copy === false ? body : core.copyBody(body) });
  }

  #updatedBody(): unknown {
    const { address } = this;
    const held = this.#response!.body;
    return address ? updatesOf(this.cache).apply(address, held, this.#confirmed) : held;
  }
}
