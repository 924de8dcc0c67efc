import type { OutboxWrite } from 'ngx-http-cache/offline';
import { type Todo, TODOS_URL } from '../live/todos';

/** The option `optimistic`: what the list of todos shows while a write to it is pending. */
export function showQueuedTodo(
  write: OutboxWrite,
): { target: string; update: (todos: Todo[]) => Todo[] } | undefined {
  if (!write.url.startsWith(TODOS_URL)) return undefined;
  return { target: TODOS_URL, update: (todos) => apply(write, todos) };
}

function apply({ method, url, body, createdAt }: OutboxWrite, todos: Todo[]): Todo[] {
  const change = body as Partial<Todo>;
  if (method === 'POST') return [...todos, { id: -createdAt, title: '', done: false, ...change }];
  const isTarget = ({ id }: Todo): boolean => url === `${TODOS_URL}/${id}`;
  if (method === 'DELETE') return todos.filter((todo) => !isTarget(todo));
  return todos.map((todo) => (isTarget(todo) ? { ...todo, ...change } : todo));
}
