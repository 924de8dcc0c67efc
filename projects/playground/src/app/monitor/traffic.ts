import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { ApiServer } from '../environment/api-server';
import { Calls } from '../environment/calls';
import { Badge } from '../ui/badge';
import { DurationPipe } from '../ui/duration-pipe';

/** What the app asked for, beside what the server says it saw. */
@Component({
  selector: 'app-traffic',
  imports: [Badge, DurationPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './traffic.css',
  template: `
    <section class="card" aria-label="Traffic">
      <div class="row spread">
        <h2>Traffic</h2>
        <button type="button" class="small" (click)="reset()">Reset counts</button>
      </div>
      <dl>
        <div>
          <dt>This page asked</dt>
          <dd data-testid="app-count">{{ calls.count() }}</dd>
        </div>
        <div>
          <dt>The server saw</dt>
          <dd data-testid="server-count">{{ server.state()?.requestCount ?? '–' }}</dd>
          @if (server.state()?.notModifiedCount; as count) {
            <dd class="note" data-testid="not-modified-count">{{ count }} × 304</dd>
          }
        </div>
      </dl>

      <h3>Latest answers</h3>
      <ol aria-label="Latest answers">
        @for (answer of calls.log.answers(); track answer.id) {
          <li>
            <app-badge [source]="answer.source" [count]="answer.count" />
            <code [title]="answer.label">{{ answer.label.replace('/api', '') }}</code>
            <span>{{ answer.milliseconds | duration }}</span>
          </li>
        } @empty {
          <li><span>Nothing asked yet.</span></li>
        }
      </ol>

      <h3>Server log</h3>
      <ol aria-label="Server log">
        @for (request of serverLog(); track $index) {
          <li>
            <code [title]="request.url">{{ request.method }} {{ request.url }}</code>
            <span>{{ request.status }}</span>
          </li>
        } @empty {
          <li><span>Nothing seen yet.</span></li>
        }
      </ol>
    </section>
  `,
})
export class Traffic {
  protected readonly calls = inject(Calls);
  protected readonly server = inject(ApiServer);
  protected readonly serverLog = computed(() =>
    [...(this.server.state()?.requests ?? [])].reverse(),
  );

  protected reset(): void {
    this.calls.reset();
    this.server.resetCount();
  }
}
