import { HttpClient, type HttpContext } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { type CacheOptions, withInvalidation } from 'ngx-http-cache';
import { withOptimisticUpdate } from 'ngx-http-cache/resource';
import type { Observable } from 'rxjs';

export interface Todo {
  /** Negative until the server has given it one. */
  readonly id: number;
  readonly title: string;
  readonly done: boolean;
}

export const TODOS_URL = '/api/todos';

/** In localStorage, so that the list is there after a reload without a connection. */
export const TODOS_CACHING = {
  bucket: 'todos',
  storage: 'localStorage',
  policy: 'stale-while-revalidate',
  ttl: 30_000,
} satisfies CacheOptions;

/**
 * Writes that show at once, and are taken back if they fail. One that is given the context of
 * `viaOutbox` is shown by the outbox, so that it is still there after a reload.
 */
@Injectable({ providedIn: 'root' })
export class Todos {
  readonly #http = inject(HttpClient);
  #lastTemporaryId = 0;

  add(title: string, queued?: HttpContext): Observable<unknown> {
    const draft = { id: --this.#lastTemporaryId, title, done: false };
    return this.#http.post(
      TODOS_URL,
      { title },
      showing((todos) => [...todos, draft], queued),
    );
  }

  setDone(id: number, done: boolean, queued?: HttpContext): Observable<unknown> {
    const update = (todos: Todo[]): Todo[] =>
      todos.map((todo) => (todo.id === id ? { ...todo, done } : todo));
    return this.#http.patch(`${TODOS_URL}/${id}`, { done }, showing(update, queued));
  }

  remove(id: number, queued?: HttpContext): Observable<unknown> {
    const update = (todos: Todo[]): Todo[] => todos.filter((todo) => todo.id !== id);
    return this.#http.delete(`${TODOS_URL}/${id}`, showing(update, queued));
  }
}

function showing(
  update: (todos: Todo[]) => Todo[],
  queued?: HttpContext,
): { context: HttpContext } {
  const invalidating = withInvalidation({ bucket: 'todos' }, queued);
  return { context: queued ? invalidating : withOptimisticUpdate(TODOS_URL, update, invalidating) };
}
