import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Auth } from '../api/auth';
import { Posts } from '../api/posts';
import { Profiles } from '../api/profiles';
import { Byline } from './byline';
import { CountPipe } from './count-pipe';
import { load } from './loading';

@Component({
  selector: 'app-sidebar',
  imports: [Byline, CountPipe, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <section class="card" aria-label="Tags">
      <h2>Tags</h2>
      @for (tag of tags.value(); track tag.name) {
        <p class="row spread hint">
          <a [routerLink]="['/tags', tag.name]">#{{ tag.name }}</a> {{ tag.postCount }}
        </p>
      }
    </section>
    <section class="card" aria-label="Crew">
      <h2>Crew</h2>
      @for (author of crew.value(); track author.handle) {
        <div>
          <app-byline [author]="author" />
          <p class="hint followers">{{ author.followerCount | count: 'follower' }}</p>
        </div>
      }
    </section>
  `,
  styles: `
    .followers {
      margin-left: 2.05rem;
      font-size: 0.8125rem;
    }
  `,
})
export class Sidebar {
  readonly #posts = inject(Posts);
  readonly #profiles = inject(Profiles);
  readonly #session = inject(Auth).session;

  protected readonly tags = load(this.#session, () => this.#posts.tags());
  protected readonly crew = load(this.#session, () => this.#profiles.list());
}
