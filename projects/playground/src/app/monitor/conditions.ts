import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { ApiServer } from '../environment/api-server';
import { Session } from '../environment/session';
import { Settings, type User } from '../environment/settings';
import { Choice, type Option } from '../ui/choice';
import { Switch } from '../ui/switch';

@Component({
  selector: 'app-conditions',
  imports: [Choice, Switch],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <section class="card" aria-label="Conditions">
      <h2>Conditions</h2>
      <div class="row spread">
        <span class="hint">User</span>
        <app-choice
          label="User"
          [options]="users"
          [value]="session.user()"
          (valueChange)="session.switchTo($event)"
        />
      </div>
      @let state = server.state();
      <div class="row spread">
        <span class="hint">Latency</span>
        <app-choice
          label="Latency"
          [options]="latencies"
          [value]="state?.settings?.latency ?? 0"
          (valueChange)="server.configure({ latency: $event })"
        />
      </div>
      <div class="row spread">
        <app-switch
          [on]="state?.settings?.failing ?? false"
          (onChange)="server.configure({ failing: $event })"
          >Server fails</app-switch
        >
        <app-switch [(on)]="settings.offline">Offline</app-switch>
      </div>
      @if (state === null) {
        <p class="problem" role="alert">
          The API is not running. <code>npm start</code> starts it.
        </p>
      }
    </section>
  `,
  styles: `
    app-choice {
      width: 13.5rem;
    }
  `,
})
export class Conditions {
  protected readonly server = inject(ApiServer);
  protected readonly session = inject(Session);
  protected readonly settings = inject(Settings);

  protected readonly users: Option<User | null>[] = [
    { label: 'Guest', value: null },
    { label: 'User A', value: 'user-a' },
    { label: 'User B', value: 'user-b' },
  ];

  protected readonly latencies: Option<number>[] = [
    { label: 'None', value: 0 },
    { label: '400 ms', value: 400 },
    { label: '2 s', value: 2000 },
  ];
}
