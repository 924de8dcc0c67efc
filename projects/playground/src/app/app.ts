import { ChangeDetectionStrategy, Component, signal } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { HttpCacheDevtools } from 'ngx-http-cache/devtools';
import { pages } from './app.routes';
import { Conditions } from './monitor/conditions';
import { Traffic } from './monitor/traffic';

@Component({
  selector: 'app-root',
  imports: [Conditions, HttpCacheDevtools, RouterLink, RouterLinkActive, RouterOutlet, Traffic],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './app.css',
  templateUrl: './app.html',
})
export class App {
  protected readonly pages = pages;
  protected readonly showsDevtools = signal(false);
}
