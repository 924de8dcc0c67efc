import { ChangeDetectionStrategy, Component, computed } from '@angular/core';
import { cachedResource } from 'ngx-http-cache/resource';
import { type Todo, TODOS_CACHING, TODOS_URL } from './todos';

/** A second view of the todos, which knows nothing of the first. */
@Component({
  selector: 'app-todo-progress',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  template: `
    <progress aria-label="Todos done" [value]="done()" [max]="all().length || 1"></progress>
    <strong data-testid="progress">{{ done() }} of {{ all().length }} done</strong>
    <button type="button" class="small" (click)="todos.reload()">
      {{ todos.isRefreshing() ? 'Refreshing…' : 'Refresh' }}
    </button>
  `,
  styles: `
    progress {
      flex: 1;
      min-width: 0;
      height: 0.5rem;
      overflow: hidden;
      border: 0;
      border-radius: 1rem;
      background: var(--line);
      appearance: none;
    }
    ::-webkit-progress-bar {
      background: none;
    }
    ::-webkit-progress-value {
      background: var(--accent-fill);
    }
    ::-moz-progress-bar {
      background: var(--accent-fill);
    }
    strong {
      font-size: 0.875rem;
      font-variant-numeric: tabular-nums;
    }
    button {
      width: 6.75rem;
    }
  `,
})
export class TodoProgress {
  protected readonly todos = cachedResource<Todo[]>(() => TODOS_URL, TODOS_CACHING);
  protected readonly all = computed(() => (this.todos.hasValue() ? this.todos.value() : []));
  protected readonly done = computed(() => this.all().filter((todo) => todo.done).length);
}
