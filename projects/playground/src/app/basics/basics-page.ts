import { HttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { CacheManager } from 'ngx-http-cache';
import { Actions } from '../ui/actions';
import { Example } from '../ui/example';
import { basicExamples } from './examples';

@Component({
  selector: 'app-basics-page',
  imports: [Actions, Example],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>A cache for HttpClient, in one line</h1>
      <p>
        Add <code>cacheInterceptor</code> to your interceptors, and mark a request
        <code>withCache()</code>. Each button runs the code beside it against a real server, which
        counts what reaches it.
      </p>
    </header>
    @for (example of examples; track example.heading) {
      <app-example [heading]="example.heading" [hint]="example.hint">
        <app-actions [actions]="example.actions" />
      </app-example>
    }
  `,
})
export class BasicsPage {
  protected readonly examples = basicExamples(inject(HttpClient), inject(CacheManager));
}
