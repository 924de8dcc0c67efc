import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { cachedPages } from 'ngx-http-cache/resource';
import { describeError } from '../ui/answer-log';
import { InView } from './in-view';
import { type LogPage, ShipsLog } from './ships-log';

@Component({
  selector: 'app-log-feed',
  imports: [InView],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <form class="row" (submit)="$event.preventDefault(); add(text)">
      <input #text type="text" aria-label="New entry" placeholder="What happened today?" required />
      <button class="primary">Add</button>
    </form>
    @if (problem()) {
      <p class="problem" role="alert">{{ problem() }}</p>
    }
    <div class="scroller" role="group" aria-label="Ship’s log" tabindex="0">
      <ul [attr.aria-busy]="log.isLoading() || log.isRefreshing() || log.isLoadingMore()">
        @for (entry of entries(); track entry.day) {
          <li>
            <span class="hint">Day {{ entry.day }}</span> {{ entry.text }}
          </li>
        }
      </ul>
      @if (log.isLoading() || log.isLoadingMore()) {
        <p class="hint">Loading…</p>
      } @else if (log.error(); as error) {
        <p class="problem">
          {{ describeError(error) }}
          <button type="button" class="small" (click)="log.loadMore() || log.reload()">
            Try again
          </button>
        </p>
      } @else if (log.hasMore()) {
        <p class="hint" [againOn]="entries()" (appInView)="log.loadMore()">Scroll for more</p>
      } @else {
        <p class="hint">The voyage began here.</p>
      }
    </div>
  `,
  styles: `
    :host {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 0.5rem;
    }
    .scroller {
      height: 18rem;
      overflow-y: auto;
    }
    li {
      display: flex;
      align-items: baseline;
      gap: 0.75rem;
      border-bottom: 1px solid var(--line);
      overflow-wrap: anywhere;
    }
    li,
    .scroller p {
      padding: 0.55rem 0.25rem;
    }
    li span {
      flex: none;
      width: 3.25rem;
      font-variant-numeric: tabular-nums;
    }
  `,
})
export class LogFeed {
  readonly #shipsLog = inject(ShipsLog);

  protected readonly log = cachedPages<LogPage, number>((from = 0) => `/api/log?from=${from}`, {
    nextCursor: (page) => page.next,
    bucket: 'log',
  });
  protected readonly entries = computed(() =>
    this.log.hasValue() ? this.log.value().flatMap((page) => page.entries) : [],
  );
  protected readonly problem = signal('');
  protected readonly describeError = describeError;

  protected add(field: HTMLInputElement): void {
    this.problem.set('');
    this.#shipsLog.add(field.value).subscribe({
      next: () => (field.value = ''),
      error: (error: unknown) => this.problem.set(`Not saved: ${describeError(error)}`),
    });
  }
}
