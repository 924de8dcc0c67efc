import { ChangeDetectionStrategy, Component, computed, input, signal } from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';
import { formatCount, formatError } from './format';

const MAX_ROWS = 50;

/** The writes that failed, and the next of those that wait. */
@Component({
  selector: 'http-cache-outbox-list',
  template: `
    <div class="title-bar">
      <h3>Outbox</h3>
      <span class="note">{{ counts() }}</span>
      <button type="button" (click)="watch(outbox().flush())">Send now</button>
    </div>
    <div #list class="scroller" role="group" aria-label="Outbox" tabindex="0">
      @if (problem()) {
        <p class="nothing" role="alert">{{ problem() }}</p>
      }
      @if (rows().length) {
        <ul>
          @for (row of rows(); track row.id) {
            <li>
              <span class="kind" [attr.data-kind]="row.state">{{ row.state }}</span>
              <span class="subject" [title]="row.title">{{ row.name }}</span>
              @if (row.state === 'failed') {
                <button
                  type="button"
                  [attr.aria-label]="'Retry ' + row.name"
                  (click)="list.focus(); watch(outbox().retry(row.id))"
                >
                  Retry
                </button>
              }
              <button
                type="button"
                class="destructive"
                [attr.aria-label]="'Discard ' + row.name"
                (click)="list.focus(); watch(outbox().discard(row.id))"
              >
                Discard
              </button>
            </li>
          }
        </ul>
      } @else {
        <p class="nothing">No write is waiting.</p>
      }
    </div>
  `,
  styleUrls: ['./controls.css', './pane.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class OutboxList {
  readonly outbox = input.required<core.OutboxView>();

  protected readonly problem = signal('');
  protected readonly counts = computed(() => {
    const { pending, failed, state } = this.outbox();
    return `${formatCount(pending().length)} queued, ${formatCount(failed().length)} failed, ${state()}`;
  });

  protected readonly rows = computed(() => {
    const { pending, failed } = this.outbox();
    return Object.entries({ failed: failed(), queued: pending() }).flatMap(([state, writes]) =>
      writes.slice(0, MAX_ROWS).map(({ id, method, url, attempts }) => {
        const name = `${method} ${url}`;
        return { id, state, name, title: `${name} (attempts: ${attempts})` };
      }),
    );
  });

  protected watch(work: Promise<unknown>): void {
    this.problem.set('');
    work.catch((error: unknown) => this.problem.set(formatError(error)));
  }
}
