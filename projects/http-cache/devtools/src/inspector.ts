import type { HttpResponse } from '@angular/common/http';
import {
  afterNextRender,
  computed,
  DestroyRef,
  inject,
  Injectable,
  signal,
  type Signal,
} from '@angular/core';
import { ɵCACHE as CACHE, type CacheEvent, type CacheStats, ɵcore as core } from 'ngx-http-cache';
import { auditTime, interval, merge, Subject, Subscription } from 'rxjs';
import { Audit } from './audit/audit';
import { currentScope, isShownTo, type Scope } from './current-scope';
import { formatError } from './format';
import { OutdatingLog } from './outdating-log';

const MAX_LOG_LINES = 200;
/** However busy the cache, the panel is drawn no more often. */
const FRAME = 100;
/** Listing the storages may read every record. */
const STORAGE_FRAME = 1000;

export interface LogLine {
  readonly number: number;
  readonly time: string;
  readonly type: CacheEvent['type'] | 'outdate';
  readonly text: string;
}

export interface FlightSummary {
  readonly address: core.Address;
  readonly requestedAt: number;
  readonly isRefresh?: boolean;
}

/**
 * The cache as signals, for the current scope. It only looks: counts, recency and idle expiry stay
 * as they are. It starts after the first render, so on a server it shows and starts nothing.
 */
@Injectable()
export class Inspector {
  readonly #cache = inject(CACHE);
  readonly #inMemory = signal<readonly core.EntrySummary[]>([]);
  readonly #inStorage = signal<readonly core.EntrySummary[]>([]);
  readonly #scope = signal<Scope>(undefined);
  readonly #storageChanges = new Subject<void>();
  readonly #redraws = new Subject<void>();
  readonly #outdatings = new OutdatingLog();
  #lines: LogLine[] = [];
  #lineCount = 0;
  #hasMemoryChanged = true;
  #listingCount = 0;

  readonly audit = this.#cache.extension(Audit);
  readonly now = signal(0);
  readonly stats = signal<CacheStats | undefined>(undefined);
  readonly flights = signal<readonly FlightSummary[]>([]);
  /** Newest first. */
  readonly log = signal<readonly LogLine[]>([]);
  readonly isLogPaused = signal(false);

  /** Those of memory and the storages, newest first. */
  readonly entries: Signal<core.EntrySummary[]> = computed(() => {
    const scope = this.#scope();
    const all = [...this.#inStorage(), ...this.#inMemory()];
    return [...new Map(all.map((entry) => [entry.address.id, entry])).values()]
      .filter(({ address }) => isShownTo(address, scope))
      .sort((a, b) => b.storedAt - a.storedAt);
  });

  /** The audit's mismatches, newest first. */
  readonly findings = computed(
    () => this.audit?.findings().filter(({ scope }) => scope === this.#scope()) ?? [],
  );

  constructor() {
    const subscriptions = new Subscription();
    inject(DestroyRef).onDestroy(() => subscriptions.unsubscribe());
    // Runs outside the Angular zone, so the timers never keep the app unstable.
    afterNextRender(() => this.#start(subscriptions));
  }

  /** An entry's response, from its storage if need be. `null` is a `'stateManagement'` mark. */
  async responseAt({
    id,
    lookup,
  }: core.Address): Promise<HttpResponse<unknown> | null | undefined> {
    const { memory, steps } = this.#cache;
    if (!memory.get(id)) await steps.loadAll([{ id, lookup }]);
    return memory.get(id)?.response;
  }

  /** What outdated an entry, as words that follow "outdated". */
  outdatingOf(address: core.Address): string {
    return this.#outdatings.causeOf(address, this.#scope());
  }

  /** Catches up with the cache now, and not at the next frame. */
  draw(): void {
    const { memory, flights, activity } = this.#cache;
    const scope = this.#followScope();
    // Loading an entry from a storage is no event, but it shows in the count.
    if (this.#hasMemoryChanged || memory.size !== this.#inMemory().length) {
      this.#inMemory.set(memory.select({}));
    }
    this.#hasMemoryChanged = false;
    this.now.set(Date.now());
    this.stats.set(activity.stats());
    this.flights.set(
      [...flights.current.values()].filter(({ address }) => isShownTo(address, scope)),
    );
    if (!this.isLogPaused()) this.log.set(this.#lines.slice(-MAX_LOG_LINES).reverse());
  }

  #start(subscriptions: Subscription): void {
    const { activity, invalidations, memory, zone } = this.#cache;
    const requestRedraw = (): void => zone.runOutsideAngular(() => this.#redraws.next());
    const requestListing = (): void => zone.runOutsideAngular(() => this.#storageChanges.next());
    [
      activity.announcements.subscribe(([event, address]) => {
        this.#record(event, address);
        this.#hasMemoryChanged ||= !['miss', 'shared', 'error'].includes(event.type);
        // What is in memory needs no listing. Another tab's new entry may be only in a storage.
        const isStored = event.type === 'evict' || event.type === 'set';
        if (isStored && !memory.get(address!.id)) requestListing();
        requestRedraw();
      }),
      invalidations.subscribe((invalidation) => {
        const { selectors, kept } = invalidation;
        this.#outdatings.record(invalidation, this.#followScope());
        // A listing that is under way may still contain what has just been deleted.
        this.#listingCount++;
        this.#inStorage.update((all) =>
          all.flatMap((entry) => {
            if (!core.matchesAny(selectors, entry.address)) return entry;
            return kept ? { ...entry, outdated: true } : [];
          }),
        );
        this.#hasMemoryChanged = true;
        requestRedraw();
        requestListing();
      }),
      // The clock moves the times on, and notices the flights that end without an event.
      merge(this.#redraws.pipe(auditTime(FRAME)), interval(500)).subscribe(() => this.draw()),
      this.#storageChanges
        .pipe(auditTime(STORAGE_FRAME))
        .subscribe(() => void this.#listStorages()),
    ].forEach((subscription) => subscriptions.add(subscription));
    this.draw();
    void this.#listStorages();
  }

  #record(event: CacheEvent, address: core.Address | undefined): void {
    if (address && !isShownTo(address, this.#followScope())) return;
    const details = event.type === 'error' ? [event.storage, formatError(event.error)] : [];
    const text = [event.key, ...details].filter(Boolean).join(' · ');
    const time = new Date().toTimeString().slice(0, 8);
    const type = event.type === 'delete' && event.kept ? 'outdate' : event.type;
    this.#lines.push({ number: this.#lineCount++, time, type, text });
    if (this.#lines.length > 2 * MAX_LOG_LINES) this.#lines = this.#lines.slice(-MAX_LOG_LINES);
  }

  /** The current scope. The log of the one before it is dropped. */
  #followScope(): Scope {
    const scope = currentScope(this.#cache);
    if (scope !== this.#scope()) {
      this.#scope.set(scope);
      this.#lines = [];
      this.log.set([]);
    }
    return scope;
  }

  async #listStorages(): Promise<void> {
    const listing = ++this.#listingCount;
    const entries = await this.#cache.steps.list();
    if (entries && listing === this.#listingCount) this.#inStorage.set(entries);
  }
}
