import {
  ApplicationRef,
  ChangeDetectionStrategy,
  Component,
  ElementRef,
  inject,
} from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import {
  NavigationStart,
  Router,
  RouterLink,
  RouterLinkActive,
  RouterOutlet,
} from '@angular/router';
import { Auth } from '../api/auth';
import { Problem } from '../parts/loading';

/** The blog's masthead, above the routed page. It is `aria-busy` until that page is complete. */
@Component({
  selector: 'app-layout',
  imports: [RouterLink, RouterLinkActive, RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page', role: 'region', 'aria-label': 'Blog' },
  template: `
    <div class="row masthead">
      <strong>Ship’s log</strong>
      <nav class="tabs" aria-label="Blog">
        <a routerLink="/latest" routerLinkActive ariaCurrentWhenActive="page">Latest</a>
        @if (auth.session(); as me) {
          <a routerLink="/feed" routerLinkActive ariaCurrentWhenActive="page">Following</a>
          <a routerLink="/write" routerLinkActive ariaCurrentWhenActive="page">Write</a>
          <a [routerLink]="['/authors', me.handle]" routerLinkActive ariaCurrentWhenActive="page"
            >Profile</a
          >
        } @else {
          <a routerLink="/sign-in" routerLinkActive ariaCurrentWhenActive="page">Sign in</a>
        }
      </nav>
      @if (auth.session(); as me) {
        <span class="hint">{{ me.name }}</span>
        <button type="button" class="small" (click)="signOut()">Sign out</button>
      }
    </div>
    @if (problem.message(); as message) {
      <p class="card problem" role="alert">{{ message }}</p>
    }
    <router-outlet />
  `,
  styleUrls: ['./tabs.css', './layout.css'],
})
export class Layout {
  readonly #router = inject(Router);
  protected readonly auth = inject(Auth);
  protected readonly problem = inject(Problem);

  constructor() {
    this.#router.events.pipe(takeUntilDestroyed()).subscribe((event) => {
      if (event instanceof NavigationStart) this.problem.message.set('');
    });

    // Not bindings: the render that they ask for would make the app unstable again.
    const element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
    inject(ApplicationRef)
      .isStable.pipe(takeUntilDestroyed())
      .subscribe((isStable) => {
        element.ariaBusy = String(!isStable);
        element.dataset['route'] = this.#router.url;
      });
  }

  protected signOut(): void {
    this.auth.signOut();
    void this.#router.navigate(['/sign-in']);
  }
}
