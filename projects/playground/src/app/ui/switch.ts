import { ChangeDetectionStrategy, Component, model } from '@angular/core';

@Component({
  selector: 'app-switch',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <label>
      <input #box type="checkbox" role="switch" [checked]="on()" (change)="on.set(box.checked)" />
      <ng-content />
    </label>
  `,
  styles: `
    label {
      display: flex;
      align-items: center;
      gap: 0.5rem;
      font-size: 0.875rem;
      cursor: pointer;
    }
    input {
      flex: none;
      width: 2.25rem;
      height: 1.375rem;
      margin: 0;
      border-radius: 1rem;
      background: radial-gradient(circle, #fff 0.47rem, transparent 0.52rem) left / 1.375rem
        no-repeat;
      background-color: light-dark(#8f92a8, #5a5e7a);
      appearance: none;
      cursor: inherit;
      transition: background 0.15s;
    }
    input:checked {
      background-color: var(--accent-fill);
      background-position: right;
    }
    @media (forced-colors: active) {
      input {
        appearance: auto;
      }
    }
  `,
})
export class Switch {
  readonly on = model.required<boolean>();
}
