import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { Outbox, type OutboxState } from 'ngx-http-cache/offline';
import { Badge } from '../ui/badge';

const MEANINGS: Record<OutboxState, string> = {
  idle: 'all is sent',
  sending: 'one write at a time',
  waiting: 'offline, or backing off',
  paused: 'the user must sign in',
  locked: 'the encryption has no secret',
};

/** The state of the outbox, the writes that wait, and those that failed. */
@Component({
  selector: 'app-queue',
  imports: [Badge],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <p role="status" aria-label="State of the outbox">
      <strong>{{ outbox.state() }}</strong>: {{ meanings[outbox.state()] }}
    </p>
    <ol aria-label="Outbox">
      @for (row of rows(); track row.write.id) {
        @let write = row.write;
        <li class="row">
          <app-badge [source]="row.state" />
          <code>{{ write.method }} {{ write.url }} {{ row.body }}</code>
          @if (write.status) {
            <span class="hint">{{ write.status }} on attempt {{ write.attempts }}</span>
          }
          @if (row.state === 'failed') {
            <button type="button" class="small" (click)="outbox.retry(write.id)">Retry</button>
          } @else if ($first) {
            <button type="button" class="small" (click)="outbox.flush()">Send now</button>
          }
          <button type="button" class="small" (click)="outbox.discard(write.id)">Discard</button>
        </li>
      } @empty {
        <li class="hint">Nothing is waiting.</li>
      }
    </ol>
  `,
  styles: `
    li {
      padding: 0.4rem 0;
    }
    li + li {
      border-top: 1px solid var(--line);
    }
    code {
      flex: 1 1 11rem;
      font-size: 0.78rem;
      overflow-wrap: anywhere;
    }
  `,
})
export class Queue {
  protected readonly outbox = inject(Outbox);
  protected readonly meanings = MEANINGS;

  protected readonly rows = computed(() =>
    (['pending', 'failed'] as const).flatMap((state) =>
      this.outbox[state]().map((write) => ({
        state,
        write,
        body: write.body ? JSON.stringify(write.body) : '',
      })),
    ),
  );
}
