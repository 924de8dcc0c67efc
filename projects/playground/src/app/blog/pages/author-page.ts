import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { PostList } from '../parts/post-list';
import { ProfileCard } from '../parts/profile-card';

/** An author's profile, above the posts that they wrote or those that they like. */
@Component({
  selector: 'app-author-page',
  imports: [PostList, ProfileCard, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <h1>&#64;{{ handle() }}</h1>
    <app-profile-card [handle]="handle()" />
    <nav class="tabs" aria-label="Posts of the author">
      <a [routerLink]="['/authors', handle()]" [attr.aria-current]="showsLiked() ? null : 'page'"
        >Written</a
      >
      <a
        [routerLink]="['/authors', handle(), 'liked']"
        [attr.aria-current]="showsLiked() ? 'page' : null"
        >Liked</a
      >
    </nav>
    <app-post-list
      [filter]="showsLiked() ? { likedBy: handle() } : { author: handle() }"
      [page]="page()"
    />
  `,
  styleUrl: './tabs.css',
})
export class AuthorPage {
  readonly handle = input.required<string>();
  readonly showsLiked = input<boolean>();
  readonly page = input<string>();
}
