import { ChangeDetectionStrategy, Component, inject, input, output } from '@angular/core';
import { Auth } from '../api/auth';
import type { Comment } from '../api/model';
import { Posts } from '../api/posts';
import { Byline } from './byline';
import { load, Problem } from './loading';

@Component({
  selector: 'app-comments',
  imports: [Byline],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <section class="card" aria-label="Comments">
      <h2>Comments</h2>
      @for (comment of comments.value(); track comment.id) {
        <div class="row spread">
          <app-byline [author]="comment.author" />
          @if (auth.isMe(comment.author)) {
            <button type="button" class="small" (click)="remove(comment)">Remove</button>
          }
        </div>
        <p>{{ comment.text }}</p>
      } @empty {
        <p class="hint">There are no comments.</p>
      }
      @if (auth.session()) {
        <form class="row" (submit)="$event.preventDefault(); add(field)">
          <input #field type="text" aria-label="Your comment" placeholder="Say something" />
          <button type="submit">Comment</button>
        </form>
      }
    </section>
  `,
})
export class Comments {
  readonly postId = input.required<number>();
  readonly changed = output();

  readonly #posts = inject(Posts);
  readonly #problem = inject(Problem);
  protected readonly auth = inject(Auth);

  protected readonly comments = load(this.postId, (id) => this.#posts.comments(id));

  protected add(field: HTMLInputElement): void {
    this.#problem.send(this.#posts.addComment(this.postId(), field.value), () => {
      field.value = '';
      this.#reload();
    });
  }

  protected remove({ id }: Comment): void {
    this.#problem.send(this.#posts.deleteComment(this.postId(), id), () => this.#reload());
  }

  #reload(): void {
    this.comments.reload();
    this.changed.emit();
  }
}
