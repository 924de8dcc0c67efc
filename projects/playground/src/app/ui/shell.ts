import { ChangeDetectionStrategy, Component, input, signal } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { HttpCacheDevtools } from 'ngx-http-cache/devtools';

/** The frame of the examples and of the blog. Its content goes beside the routed page. */
@Component({
  selector: 'app-shell',
  imports: [HttpCacheDevtools, RouterLink, RouterLinkActive, RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './shell.css',
  templateUrl: './shell.html',
})
export class Shell {
  readonly pages = input<readonly { path: string; title: string }[]>([]);
  /** It has a config of its own, so its link loads a new document. */
  readonly otherApp = input.required<{ href: string; title: string }>();

  protected readonly showsDevtools = signal(false);
}
