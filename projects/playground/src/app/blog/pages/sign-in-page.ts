import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Router } from '@angular/router';
import { Auth } from '../api/auth';
import { Problem } from '../parts/loading';

@Component({
  selector: 'app-sign-in-page',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <h1>Who is writing?</h1>
    <div class="card">
      <p class="hint">The crew trusts each other, so there is no password.</p>
      <div class="row">
        <button type="button" class="primary" (click)="signIn('user-a')">The Navigator</button>
        <button type="button" class="primary" (click)="signIn('user-b')">The Engineer</button>
      </div>
    </div>
  `,
})
export class SignInPage {
  readonly #auth = inject(Auth);
  readonly #problem = inject(Problem);
  readonly #router = inject(Router);

  protected signIn(user: string): void {
    this.#problem.send(this.#auth.signIn(user), () => this.#router.navigate(['/latest']));
  }
}
