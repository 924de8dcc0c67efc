import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import type { Author } from '../api/model';

/** An author's initial on a colour of their own. Its size follows the font's. */
@Component({
  selector: 'app-avatar',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: {
    'aria-hidden': 'true',
    '[attr.data-initial]': 'initial()',
    '[style.--hue]': 'initial().charCodeAt(0) * 43',
  },
  template: '',
  styles: `
    :host {
      display: grid;
      flex: none;
      place-items: center;
      width: 1.9em;
      height: 1.9em;
      border-radius: 50%;
      background: oklch(50% 0.12 var(--hue));
      color: #fff;
      font-weight: 650;
      text-transform: uppercase;
    }
    :host::before {
      content: attr(data-initial);
    }
  `,
})
export class Avatar {
  readonly author = input.required<Author>();

  protected readonly initial = computed(() => this.author().handle[0]);
}
