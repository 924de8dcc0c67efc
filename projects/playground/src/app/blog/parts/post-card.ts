import { ChangeDetectionStrategy, Component, inject, input, output } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Auth } from '../api/auth';
import type { Post } from '../api/model';
import { Posts } from '../api/posts';
import { Byline } from './byline';
import { CountPipe } from './count-pipe';
import { Problem } from './loading';

/** A post with its counts. The content is its heading. */
@Component({
  selector: 'app-post-card',
  imports: [Byline, CountPipe, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <article class="card">
      <div class="row spread">
        <app-byline [author]="post().author" />
        <div class="row">
          @for (tag of post().tags; track tag) {
            <a [routerLink]="['/tags', tag]">#{{ tag }}</a>
          }
        </div>
      </div>
      <ng-content />
      <p>{{ post().text }}</p>
      <div class="row hint">
        @if (auth.session()) {
          <button
            type="button"
            class="small"
            [class.primary]="post().isLiked"
            (click)="toggleLike()"
          >
            {{ post().isLiked ? 'Unlike' : 'Like' }}
          </button>
        }
        <span>{{ post().likeCount | count: 'like' }}</span>
        <span>{{ post().commentCount | count: 'comment' }}</span>
      </div>
    </article>
  `,
  styles: `
    article {
      gap: 0.5rem;
    }
  `,
})
export class PostCard {
  readonly post = input.required<Post>();
  readonly changed = output();

  readonly #posts = inject(Posts);
  readonly #problem = inject(Problem);
  protected readonly auth = inject(Auth);

  protected toggleLike(): void {
    this.#problem.send(this.#posts.toggleLike(this.post()), () => this.changed.emit());
  }
}
