import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { Router } from '@angular/router';
import { map } from 'rxjs';
import { Posts } from '../api/posts';
import { load, Problem } from '../parts/loading';

/** Writes a new post, or edits the one with the `id`. */
@Component({
  selector: 'app-editor-page',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <h1>{{ id() ? 'Edit the post' : 'Write a post' }}</h1>
    <form
      class="card"
      (submit)="$event.preventDefault(); save(title.value, text.value, tags.value)"
    >
      <label>Title <input #title type="text" [value]="post.value()?.title ?? ''" /></label>
      <label>Text <textarea #text rows="5" [value]="post.value()?.text ?? ''"></textarea></label>
      <label>
        Tags, with spaces between
        <input #tags type="text" [value]="post.value()?.tags?.join(' ') ?? ''" />
      </label>
      <div class="row">
        <button type="submit" class="primary">{{ id() ? 'Save' : 'Publish' }}</button>
      </div>
    </form>
  `,
  styles: `
    label {
      display: grid;
      gap: 0.25rem;
      font-size: 0.875rem;
    }
  `,
})
export class EditorPage {
  readonly id = input<string>();

  readonly #posts = inject(Posts);
  readonly #problem = inject(Problem);
  readonly #router = inject(Router);

  protected readonly post = load(this.id, (id) => this.#posts.get(Number(id)));

  protected save(title: string, text: string, tags: string): void {
    const draft = { title, text, tags: tags.split(' ').filter(Boolean) };
    const id = Number(this.id());
    const write = id
      ? this.#posts.update(id, draft).pipe(map(() => ({ id })))
      : this.#posts.publish(draft);
    this.#problem.send(write, (saved) => this.#router.navigate(['/posts', saved.id]));
  }
}
