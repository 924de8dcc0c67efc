import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { Auth } from '../api/auth';
import type { Profile } from '../api/model';
import { Profiles } from '../api/profiles';
import { Avatar } from './avatar';
import { CountPipe } from './count-pipe';
import { load, Problem } from './loading';

/** An author with their counts, and the button that follows them. */
@Component({
  selector: 'app-profile-card',
  imports: [Avatar, CountPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @if (profile.value(); as author) {
      <section class="card" aria-label="Author">
        <div class="row">
          <app-avatar [author]="author" />
          <div class="about">
            <h2>{{ author.name }}</h2>
            <p>{{ author.bio }}</p>
            <p class="hint">
              {{ author.postCount | count: 'post' }} ·
              {{ author.followerCount | count: 'follower' }} · follows {{ author.followingCount }}
            </p>
          </div>
          @if (auth.session() && !auth.isMe(author)) {
            <button
              type="button"
              [class.primary]="!author.isFollowed"
              (click)="toggleFollow(author)"
            >
              {{ author.isFollowed ? 'Unfollow' : 'Follow' }}
            </button>
          }
        </div>
      </section>
    }
  `,
  styles: `
    app-avatar {
      font-size: 1.75rem;
    }
    .about {
      flex: 1 1 10rem;
    }
  `,
})
export class ProfileCard {
  readonly handle = input.required<string>();

  readonly #profiles = inject(Profiles);
  readonly #problem = inject(Problem);
  protected readonly auth = inject(Auth);

  protected readonly profile = load(this.handle, (handle) => this.#profiles.get(handle));

  protected toggleFollow(author: Profile): void {
    this.#problem.send(this.#profiles.toggleFollow(author), () => this.profile.reload());
  }
}
