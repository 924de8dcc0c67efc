import { ChangeDetectionStrategy, Component, inject, input, numberAttribute } from '@angular/core';
import { Router, RouterLink } from '@angular/router';
import { Auth } from '../api/auth';
import { Posts } from '../api/posts';
import { Comments } from '../parts/comments';
import { load, Problem } from '../parts/loading';
import { PostCard } from '../parts/post-card';
import { ProfileCard } from '../parts/profile-card';

@Component({
  selector: 'app-post-page',
  imports: [Comments, PostCard, ProfileCard, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    @if (post.value(); as found) {
      <app-post-card [post]="found" (changed)="post.reload()">
        <div class="row spread">
          <h1>{{ found.title }}</h1>
          @if (auth.isMe(found.author)) {
            <div class="row">
              <a routerLink="edit">Edit</a>
              <button type="button" class="small" (click)="delete()">Delete</button>
            </div>
          }
        </div>
      </app-post-card>
      <app-profile-card [handle]="found.author.handle" />
      <app-comments [postId]="found.id" (changed)="post.reload()" />
    }
  `,
})
export class PostPage {
  readonly id = input.required({ transform: numberAttribute });

  readonly #posts = inject(Posts);
  readonly #problem = inject(Problem);
  readonly #router = inject(Router);
  protected readonly auth = inject(Auth);

  protected readonly post = load(this.id, (id) => this.#posts.get(id));

  protected delete(): void {
    this.#problem.send(this.#posts.delete(this.id()), () => this.#router.navigate(['/latest']));
  }
}
