import { ChangeDetectionStrategy, Component, input } from '@angular/core';

/** A card with a heading and a sentence or two on what to try. */
@Component({
  selector: 'app-example',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <section class="card" [attr.aria-label]="heading()">
      <header>
        <h2>{{ heading() }}</h2>
        <p>{{ hint() }}</p>
      </header>
      <ng-content />
    </section>
  `,
})
export class Example {
  readonly heading = input.required<string>();
  readonly hint = input.required<string>();
}
