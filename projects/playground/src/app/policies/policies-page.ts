import { ChangeDetectionStrategy, Component } from '@angular/core';
import { Example } from '../ui/example';
import { PolicyRace } from './policy-race';

@Component({
  selector: 'app-policies-page',
  imports: [Example, PolicyRace],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>Choose between fast and fresh</h1>
      <p>
        A policy says what a request does with an entry that is old, and with a server that is slow
        or down.
      </p>
    </header>
    <app-example
      heading="Six policies, side by side"
      hint="Run them, then raise the latency, make the server fail or go offline, and run them again."
    >
      <app-policy-race />
    </app-example>
  `,
})
export class PoliciesPage {}
