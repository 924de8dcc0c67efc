import { ChangeDetectionStrategy, Component } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { pages } from './app.routes';
import { Conditions } from './monitor/conditions';
import { Traffic } from './monitor/traffic';

@Component({
  selector: 'app-root',
  imports: [Conditions, RouterLink, RouterLinkActive, RouterOutlet, Traffic],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './app.css',
  template: `
    <header>
      <p class="brand">
        <img src="icon.svg" alt="" width="28" height="28" />
        <strong>ngx-http-cache</strong> playground
      </p>
      <nav aria-label="Pages">
        @for (page of pages; track page.path) {
          <a [routerLink]="page.path" routerLinkActive ariaCurrentWhenActive="page">{{
            page.title
          }}</a>
        }
      </nav>
    </header>
    <main><router-outlet /></main>
    <aside aria-label="Server and network">
      <app-conditions />
      <app-traffic />
    </aside>
  `,
})
export class App {
  protected readonly pages = pages;
}
