import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import type { Author } from '../api/model';
import { Avatar } from './avatar';

@Component({
  selector: 'app-byline',
  imports: [Avatar, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <app-avatar [author]="author()" />
    <a [routerLink]="['/authors', author().handle]">{{ author().name }}</a>
  `,
  styles: `
    :host {
      display: flex;
      align-items: center;
      gap: 0.5rem;
      font-size: 0.8125rem;
    }
    a {
      color: inherit;
      font-weight: 550;
    }
  `,
})
export class Byline {
  readonly author = input.required<Author>();
}
