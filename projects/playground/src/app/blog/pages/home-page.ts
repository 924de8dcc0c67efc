import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import type { PostFilter } from '../api/posts';
import { PostList } from '../parts/post-list';
import { Sidebar } from '../parts/sidebar';

/** The latest posts: all of them, those with a tag, or the user's feed. */
@Component({
  selector: 'app-home-page',
  imports: [PostList, Sidebar],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <h1>{{ isFeed() ? 'From those you follow' : tag() ? '#' + tag() : 'Latest posts' }}</h1>
    <app-post-list [filter]="filter()" [page]="page()" />
    <app-sidebar />
  `,
  styles: `
    :host {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 1rem;
    }
    h1 {
      grid-column: 1 / -1;
    }
    @media (min-width: 44rem) {
      :host {
        grid-template-columns: minmax(0, 1fr) 12.5rem;
      }
    }
  `,
})
export class HomePage {
  readonly isFeed = input<boolean>();
  readonly tag = input<string>();
  readonly page = input<string>();

  protected readonly filter = computed((): PostFilter => {
    const tag = this.tag();
    if (this.isFeed()) return 'feed';
    return tag ? { tag } : {};
  });
}
