import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { type PostFilter, Posts } from '../api/posts';
import { load } from './loading';
import { PostCard } from './post-card';

/** One page of the posts that pass a filter, with links to the pages beside it. */
@Component({
  selector: 'app-post-list',
  imports: [PostCard, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    @if (list.value(); as found) {
      @for (post of found.posts; track post.id) {
        <app-post-card [post]="post" (changed)="list.reload()">
          <h2>
            <a [routerLink]="['/posts', post.id]">{{ post.title }}</a>
          </h2>
        </app-post-card>
      } @empty {
        <p class="card hint">There are no posts here.</p>
      }
      @if (found.pageCount > 1) {
        <nav class="row hint" aria-label="Pages of posts">
          <span>Page {{ found.page }} of {{ found.pageCount }}</span>
          @if (found.page > 1) {
            <a [routerLink]="[{ page: found.page - 1 }]">Newer</a>
          }
          @if (found.page < found.pageCount) {
            <a [routerLink]="[{ page: found.page + 1 }]">Older</a>
          }
        </nav>
      }
    }
  `,
  styles: `
    h2 a {
      color: inherit;
      font-size: 1.125rem;
    }
  `,
})
export class PostList {
  readonly filter = input.required<PostFilter>();
  readonly page = input<string>();

  readonly #posts = inject(Posts);

  protected readonly list = load(
    () => ({ filter: this.filter(), page: Number(this.page() ?? 1) }),
    ({ filter, page }) => this.#posts.list(filter, page),
  );
}
