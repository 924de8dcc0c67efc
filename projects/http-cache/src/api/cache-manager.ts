import { HttpRequest, HttpResponse } from '@angular/common/http';
import { inject, Injectable, type Signal } from '@angular/core';
import { ɵgiven as given } from 'ngx-http-cache/storage';
import { filter, map, type Observable } from 'rxjs';
import { CACHE } from '../core/cache-state';
import { warnOfNearMisses } from '../core/near-miss';
import { isVisibleTo } from '../model/address';
import { type Entry, isFresh } from '../model/entry';
import type { CacheChange, CacheEvent, CacheStats } from '../model/events';
import type { CacheOptions } from '../model/options';
import type { Nullable } from '../model/storage-types';
import { type CacheTarget, matchesAny, type Selector, toSelectors } from '../model/target';
import { validateOptions } from '../model/validate';
import { setEntry } from './set-entry';

/** The options of `CacheManager.set`. */
export interface CacheSetOptions extends Pick<
  CacheOptions,
  | 'ttl'
  | 'idle'
  | 'bucket'
  | 'version'
  | 'storage'
  | 'vary'
  | 'public'
  | 'policy'
  | 'maxStale'
  | 'staleIfError'
> {
  /** The request that the entry is to answer, as it reaches the cache. */
  request?: HttpRequest<unknown>;
}

/**
 * Reads, writes and deletes entries by key, and tells what the cache does.
 *
 * A key is the URL with its params, or a request's own `key`. Requests that share a key and differ
 * otherwise, say in `Accept-Language`, are its variants.
 */
@Injectable({ providedIn: 'root' })
export class CacheManager {
  readonly #cache = inject(CACHE);

  /** All that happens, storage errors too. */
  readonly events: Observable<CacheEvent> = this.#cache.activity.announcements.pipe(
    map(([event]) => event),
  );

  readonly stats: Signal<CacheStats> = this.#cache.activity.stats;

  /** Emits whenever an entry of the target is stored, deleted or outdated, here or in another tab. */
  changes(target: CacheTarget): Observable<CacheChange> {
    const selectors = this.#cache.settings.withBase(toSelectors(target));
    return this.#cache.activity.announcements.pipe(
      filter(
        ([{ type }, at]) => (type === 'set' || type === 'delete') && matchesAny(selectors, at!),
      ),
      map(([event]) => event as CacheChange),
    );
  }

  /**
   * Deletes the target at once, in every storage and scope. The promise resolves when that is
   * durable, and rejects if it could not be made so; it is safe to leave unawaited.
   */
  delete(target: CacheTarget): Promise<void> {
    return this.#invalidate(target, false);
  }

  /**
   * Outdates the target at once: its entries are kept, and answer only if the network fails. The
   * promise is like that of `delete`.
   */
  revalidate(target: CacheTarget): Promise<void> {
    return this.#invalidate(target, true);
  }

  /** Deletes every entry, as `delete` does. Queued writes and typed stores are left alone. */
  clear(): Promise<void> {
    return Promise.resolve(this.#cache.clear());
  }

  /** The newest fresh variant of the key in the current scope, with its own body. */
  async get<T = unknown>(key: string | number): Promise<HttpResponse<T> | undefined> {
    return this.#read(await this.#load(key));
  }

  /** `get` without the promise: what memory or a synchronous storage holds. */
  peek<T = unknown>(key: string | number): HttpResponse<T> | undefined {
    const selectors = this.#ownSelectors(key);
    if (!this.#fresh(selectors).length) void this.#cache.steps.loadAll(selectors);
    return this.#read(selectors);
  }

  /** Whether the key has a fresh entry or `'stateManagement'` mark in the current scope. */
  async has(key: string | number): Promise<boolean> {
    return this.#fresh(await this.#load(key)).length > 0;
  }

  /** The keys for which `has` is true. */
  async keys(): Promise<string[]> {
    const scope = this.#cache.scope();
    const stored = (await this.#cache.steps.list()) ?? [];
    const now = Date.now();
    const keys = new Map<string, string>();
    for (const entry of [...stored, ...this.#cache.memory.select({})]) {
      const { address } = entry;
      if (isVisibleTo(address, scope) && isFresh(entry, now)) keys.set(address.lookup, address.key);
    }
    return [...keys.values()];
  }

  /**
   * Replaces the newest variant of the key in the current scope, keeping its identity, and drops
   * the others. With none, it seeds a plain JSON GET. `options.request` names the variant instead.
   * It takes effect at once, and the promise is like that of `delete`.
   */
  set(
    key: string | number,
    bodyOrResponse: unknown,
    setOptions?: Nullable<CacheSetOptions> | null,
  ): Promise<void> {
    const options = given(setOptions);
    validateOptions(options);
    const response =
      bodyOrResponse instanceof HttpResponse
        ? bodyOrResponse
        : new HttpResponse({ body: bodyOrResponse, url: `${key}` });
    return Promise.resolve(
      setEntry(this.#cache, `${key}`, this.#ownSelectors(key), response, options),
    );
  }

  #invalidate(target: CacheTarget, kept: boolean): Promise<void> {
    const selectors = toSelectors(target);
    if (ngDevMode) warnOfNearMisses(this.#cache.memory, this.#cache.settings.withBase(selectors));
    return Promise.resolve(this.#cache.invalidate({ selectors, reason: 'explicit', kept }));
  }

  #ownSelectors(key: string | number): Selector[] {
    const scope = this.#cache.scope();
    return this.#cache.settings
      .withBase(toSelectors(key))
      .map((selector) => ({ ...selector, scope }));
  }

  async #load(key: string | number): Promise<Selector[]> {
    const selectors = this.#ownSelectors(key);
    await this.#cache.steps.loadAll(selectors);
    return selectors;
  }

  #fresh(selectors: readonly Selector[]): Entry[] {
    const now = Date.now();
    return this.#cache.memory.newestFirst(selectors).filter((entry) => isFresh(entry, now));
  }

  #read<T>(selectors: readonly Selector[]): HttpResponse<T> | undefined {
    const entry = this.#fresh(selectors).find((entry) => entry.response?.ok);
    if (!entry) return undefined;
    const { address, response, storedAt } = entry;
    const now = Date.now();
    this.#cache.use(address.id);
    this.#cache.touch(entry, address, now);
    return this.#cache.respond(address, response!, 'cache', now - storedAt) as HttpResponse<T>;
  }
}
