import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  signal,
  viewChild,
} from '@angular/core';
import { CacheManager, type ɵcore as core, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { EntryDetails } from './entry-details';
import { EntryTable } from './entry-table';
import { EventLog } from './event-log';
import { FlightList } from './flight-list';
import { formatBytes, formatCount } from './format';
import { Inspector } from './inspector';
import { MismatchList } from './mismatch-list';
import { OutboxList } from './outbox-list';

/**
 * An inline panel that shows the cache at work: entries and their bodies, flights, the hit rate,
 * events, and the outbox and the audit's mismatches where there are such. Behind `ngDevMode`, it
 * stays out of production.
 *
 * @example
 * <http-cache-devtools />
 */
@Component({
  selector: 'http-cache-devtools',
  imports: [EntryDetails, EntryTable, EventLog, FlightList, MismatchList, OutboxList],
  providers: [Inspector],
  templateUrl: './devtools.html',
  styleUrls: ['./controls.css', './devtools.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'HTTP cache devtools' },
})
export class HttpCacheDevtools {
  readonly #inspector = inject(Inspector);
  readonly #manager = inject(CacheManager);
  private readonly table = viewChild.required(EntryTable);

  /** @internal */
  protected readonly outbox = inject(OUTBOX, { optional: true });
  /** @internal */
  protected readonly hasAudit = !!this.#inspector.audit;
  /** @internal */
  protected readonly query = signal('');
  /** @internal */
  protected readonly selectedId = signal<string | undefined>(undefined);
  /** @internal */
  protected readonly selected = computed(() => {
    const id = this.selectedId();
    return this.#inspector.entries().find(({ address }) => address.id === id);
  });

  /** @internal */
  protected readonly figures = computed(() => {
    const {
      hits = 0,
      misses = 0,
      shared = 0,
      evictions = 0,
      bytes = 0,
    } = this.#inspector.stats() ?? {};
    const requests = hits + misses + shared;
    return Object.entries({
      'Hit rate': requests ? `${Math.round((100 * hits) / requests)}%` : '–',
      Hits: formatCount(hits),
      Misses: formatCount(misses),
      Shared: formatCount(shared),
      Evictions: formatCount(evictions),
      Memory: formatBytes(bytes),
    });
  });

  /** @internal */
  protected delete({ key }: core.Address): void {
    this.#afterRemoval(this.#manager.delete(key));
  }

  /** @internal */
  protected clear(): void {
    this.#afterRemoval(this.#manager.clear());
  }

  /** @internal */
  protected closeDetails(): void {
    this.table().focus();
    this.selectedId.set(undefined);
  }

  #afterRemoval(removal: Promise<void>): void {
    // A storage's failure is in the event log.
    removal.catch(() => undefined);
    this.#inspector.draw();
  }
}
