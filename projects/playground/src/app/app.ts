import { ChangeDetectionStrategy, Component } from '@angular/core';
import { pages } from './app.routes';
import { Conditions } from './monitor/conditions';
import { Traffic } from './monitor/traffic';
import { Shell } from './ui/shell';

@Component({
  selector: 'app-root',
  imports: [Conditions, Shell, Traffic],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <app-shell [pages]="pages" [otherApp]="{ href: 'blog', title: 'Blog' }">
      <app-conditions />
      <app-traffic />
    </app-shell>
  `,
})
export class App {
  protected readonly pages = pages;
}
