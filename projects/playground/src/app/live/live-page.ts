import { ChangeDetectionStrategy, Component } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Code } from '../ui/code';
import { Example } from '../ui/example';
import { TodoList } from './todo-list';
import { TodoProgress } from './todo-progress';

@Component({
  selector: 'app-live-page',
  imports: [Code, Example, RouterLink, TodoList, TodoProgress],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>Views that follow the cache</h1>
      <p>
        After a write, every view of its bucket refreshes. Open this page in
        <a routerLink="." target="_blank">a second tab</a> and watch that one follow too.
      </p>
    </header>
    <app-example
      heading="Edit without waiting"
      hint="A change shows at once. Turn on “Server fails” and try again: it is taken back."
    >
      <app-code [text]="writeCode" />
      <app-todo-list />
    </app-example>
    <app-example
      heading="Two views, one request"
      hint="This component knows nothing of the list above. They only ask for the same URL."
    >
      <app-code [text]="readCode" />
      <app-todo-progress />
    </app-example>
  `,
})
export class LivePage {
  protected readonly readCode = `todos = cachedResource(() => '/api/todos', { bucket: 'todos' })`;
  protected readonly writeCode = [
    `const context = withOptimisticUpdate('/api/todos', (todos) => [...todos, todo]);`,
    `http.post('/api/todos', todo, { context: withInvalidation({ bucket: 'todos' }, context) })`,
  ].join('\n');
}
