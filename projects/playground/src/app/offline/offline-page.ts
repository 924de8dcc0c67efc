import { ChangeDetectionStrategy, Component } from '@angular/core';
import { viaOutbox } from 'ngx-http-cache/offline';
import { TodoList } from '../live/todo-list';
import { Code } from '../ui/code';
import { Example } from '../ui/example';
import { Queue } from './queue';

@Component({
  selector: 'app-offline-page',
  imports: [Code, Example, Queue, TodoList],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>Nothing lost offline</h1>
      <p>
        A write marked <code>viaOutbox()</code> is stored before it is sent, and delivered in order
        once the server can be reached.
      </p>
    </header>
    <app-example
      heading="Write without a connection"
      hint="Turn on “Offline”, change the list, reload the page to see that your changes stay, and come back online."
    >
      <app-code text="http.post('/api/todos', todo, { context: viaOutbox() })" />
      <app-todo-list [context]="context" />
    </app-example>
    <app-example
      heading="The outbox"
      hint="A write that the server refuses is kept until you retry or discard it. To see one, add a todo of only a space while offline."
    >
      <app-queue />
    </app-example>
  `,
})
export class OfflinePage {
  protected readonly context = viaOutbox();
}
