import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';

/** Splitting on this leaves strings and the names of called functions at the odd positions. */
const HIGHLIGHTED = /('[^']*'|\w+(?=\())/;

@Component({
  selector: 'app-code',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <code>
      @for (token of tokens(); track $index) {
        <span [class]="token.kind" [textContent]="token.text"></span>
      }
    </code>
  `,
  styles: `
    :host {
      display: block;
      padding: 0.5rem 0.75rem;
      border-radius: 0.55rem;
      background: var(--inset);
      line-height: 1.25rem;
    }
    code {
      display: block;
      font-size: 0.78rem;
      white-space: pre-wrap;
      overflow-wrap: anywhere;
    }
    .string {
      color: var(--green);
    }
    .call {
      color: var(--accent);
    }
  `,
})
export class Code {
  readonly text = input.required<string>();

  protected readonly tokens = computed(() =>
    this.text()
      .split(HIGHLIGHTED)
      .map((text, index) => ({ text, kind: index % 2 === 0 ? '' : kindOf(text) })),
  );
}

function kindOf(token: string): string {
  return token.startsWith("'") ? 'string' : 'call';
}
