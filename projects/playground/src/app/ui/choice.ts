import { ChangeDetectionStrategy, Component, input, model } from '@angular/core';

export interface Option<Value> {
  readonly label: string;
  readonly value: Value;
}

/** Radio buttons drawn as one segmented control. */
@Component({
  selector: 'app-choice',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'radiogroup', '[attr.aria-label]': 'label()' },
  template: `
    @for (option of options(); track option.label) {
      <label>
        <input
          type="radio"
          [name]="label()"
          [checked]="option.value === value()"
          (change)="value.set(option.value)"
        />
        {{ option.label }}
      </label>
    }
  `,
  styles: `
    :host {
      display: inline-flex;
      flex-wrap: wrap;
      padding: 2px;
      border: 1px solid var(--line);
      border-radius: 0.6rem;
      background: var(--inset);
    }
    label {
      position: relative;
      flex: auto;
      padding: 0.25rem 0.6rem;
      border-radius: 0.45rem;
      color: var(--muted);
      font-size: 0.8125rem;
      font-weight: 550;
      text-align: center;
    }
    label:has(:checked) {
      background: light-dark(#fff, #2e3147);
      box-shadow: 0 1px 3px rgb(0 0 0 / 16%);
      color: var(--text);
    }
    label:has(:focus-visible) {
      outline: 2px solid var(--accent);
    }
    @media (max-width: 30rem) {
      :host {
        width: 100%;
      }
      label {
        padding-inline: 0.15rem;
        font-size: 0.75rem;
      }
    }
    input {
      position: absolute;
      inset: 0;
      width: 100%;
      height: 100%;
      margin: 0;
      opacity: 0;
      cursor: pointer;
    }
  `,
})
export class Choice<Value> {
  readonly label = input.required<string>();
  readonly options = input.required<readonly Option<Value>[]>();
  readonly value = model.required<Value>();
}
