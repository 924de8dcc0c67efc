import type { HttpContext } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject, input, signal } from '@angular/core';
import { cachedResource } from 'ngx-http-cache/resource';
import type { Observable } from 'rxjs';
import { describeError } from '../ui/answer-log';
import { type Todo, Todos, TODOS_CACHING, TODOS_URL } from './todos';

@Component({
  selector: 'app-todo-list',
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './todo-list.html',
  styleUrl: './todo-list.css',
})
export class TodoList {
  readonly #writes = inject(Todos);

  /** Goes with every write. */
  readonly context = input<HttpContext>();

  protected readonly todos = cachedResource<Todo[]>(() => TODOS_URL, {
    ...TODOS_CACHING,
    refreshOnReconnect: true,
  });
  protected readonly problem = signal('');
  protected readonly describeError = describeError;

  protected add(field: HTMLInputElement): void {
    this.#send(this.#writes.add(field.value, this.context()));
    field.value = '';
  }

  protected toggle({ id, done }: Todo): void {
    this.#send(this.#writes.setDone(id, !done, this.context()));
  }

  protected remove({ id }: Todo): void {
    this.#send(this.#writes.remove(id, this.context()));
  }

  #send(write: Observable<unknown>): void {
    this.problem.set('');
    write.subscribe({
      error: (error: unknown) => this.problem.set(`Taken back: ${describeError(error)}`),
    });
  }
}
