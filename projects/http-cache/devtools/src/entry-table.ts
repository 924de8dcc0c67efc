import {
  ChangeDetectionStrategy,
  Component,
  computed,
  type ElementRef,
  inject,
  input,
  linkedSignal,
  model,
  output,
  signal,
  type Signal,
  viewChild,
} from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';
import { bucketNames, formatBytes, formatCount, formatTimeLeft } from './format';
import { Inspector } from './inspector';

const PAGE_SIZE = 50;

interface Row {
  readonly address: core.Address;
  readonly buckets: string;
  readonly size: string;
  readonly timeLeft: string;
  /** What outdated the entry, if it is outdated. */
  readonly cause: string | undefined;
}

/** The entries that match the search, a page at a time. */
@Component({
  selector: 'http-cache-entry-table',
  templateUrl: './entry-table.html',
  styleUrls: ['./controls.css', './pane.css', './entry-table.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class EntryTable {
  readonly query = input.required<string>();
  readonly selectedId = model<string>();
  readonly delete = output<core.Address>();

  readonly #inspector = inject(Inspector);
  private readonly scroller = viewChild.required<ElementRef<HTMLElement>>('scroller');

  readonly #matches = computed(() => {
    const words = this.query().toLowerCase().split(/\s+/).filter(Boolean);
    const entries = this.#inspector.entries();
    if (!words.length) return entries;
    return entries.filter(({ address, outdated }) => {
      const parts = [
        address.key,
        address.storage,
        ...bucketNames(address),
        outdated ? 'outdated' : '',
      ];
      const text = parts.join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    });
  });

  readonly #wantedPage = linkedSignal({ source: this.query, computation: () => 0 });
  protected readonly lastPage = computed(() =>
    Math.max(Math.ceil(this.#matches().length / PAGE_SIZE) - 1, 0),
  );
  protected readonly page = computed(() => Math.min(this.#wantedPage(), this.lastPage()));

  protected readonly rows: Signal<Row[]> = computed(() => {
    const start = this.page() * PAGE_SIZE;
    const now = this.#inspector.now();
    return this.#matches()
      .slice(start, start + PAGE_SIZE)
      .map((entry) => ({
        address: entry.address,
        buckets: bucketNames(entry.address).join(', '),
        size: formatBytes(entry.size),
        timeLeft: formatTimeLeft(entry, now),
        cause: entry.outdated ? this.#inspector.outdatingOf(entry.address) : undefined,
      }));
  });

  protected readonly range = computed(() => {
    const total = formatCount(this.#matches().length);
    if (!this.lastPage()) return total;
    const start = this.page() * PAGE_SIZE;
    return `${formatCount(start + 1)}–${formatCount(start + this.rows().length)} of ${total}`;
  });

  protected readonly focusedId = signal<string | undefined>(undefined);
  /** Tab stops in one row only, so that the response is not a hundred buttons away. */
  protected readonly tabbableId = computed(() => {
    const ids = this.rows().map(({ address }) => address.id);
    return ids.find((id) => id === this.focusedId()) ?? ids[0];
  });

  /** Focuses the selected row, or else the table. */
  focus(): void {
    const scroller = this.scroller().nativeElement;
    (scroller.querySelector<HTMLElement>('[aria-expanded="true"]') ?? scroller).focus();
  }

  protected toggle({ id }: core.Address): void {
    this.selectedId.update((selected) => (selected === id ? undefined : id));
  }

  protected remove(address: core.Address): void {
    // The button that has the focus is about to go.
    this.scroller().nativeElement.focus();
    this.delete.emit(address);
  }

  protected turn(pages: number): void {
    this.#wantedPage.set(Math.max(this.page() + pages, 0));
    this.scroller().nativeElement.scrollTop = 0;
  }

  /** Moves the focus to the same button in the row below or above. */
  protected step(event: Event, to: 'nextElementSibling' | 'previousElementSibling'): void {
    const cell = (event.target as HTMLElement).closest('td')!;
    cell.parentElement![to]?.children[cell.cellIndex].querySelector('button')!.focus();
    event.preventDefault();
  }
}
