import { HttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { withCache } from 'ngx-http-cache';
import { type Action, Actions } from '../ui/actions';
import { Code } from '../ui/code';
import { Example } from '../ui/example';

/** Has a cache of its own, with `withHttpSemantics()`: see the routes. */
@Component({
  selector: 'app-headers-page',
  imports: [Actions, Code, Example],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>Let the server decide</h1>
      <p>
        With one feature more, the cache follows <code>Cache-Control</code>, <code>ETag</code> and
        the rest of HTTP’s rules. This page has a cache of its own that does.
      </p>
    </header>
    <app-example
      heading="Ask whether it changed"
      hint="The bulletin is fresh for five seconds. After that the cache asks with its ETag, and the server answers 304 with no body, until you publish a new edition."
    >
      <app-code text="provideHttpCache(withHttpSemantics())" />
      <app-actions [actions]="bulletin" />
    </app-example>
    <app-example
      heading="No means no"
      hint="The server marks this answer no-store, so it is never kept, whatever the ttl."
    >
      <app-actions [actions]="noStore" />
    </app-example>
  `,
})
export class HeadersPage {
  readonly #http = inject(HttpClient);

  protected readonly bulletin: Action[] = [
    {
      label: 'Load bulletin',
      code: `http.get('/api/bulletin', { context: withCache() })`,
      run: () => this.#http.get('/api/bulletin', { context: withCache(), observe: 'response' }),
    },
    {
      label: 'Check now',
      code: `http.get('/api/bulletin', { cache: 'no-cache', context: withCache() })`,
      run: () =>
        this.#http.get('/api/bulletin', {
          cache: 'no-cache',
          context: withCache(),
          observe: 'response',
        }),
    },
    {
      label: 'Publish',
      code: `http.post('/api/bulletin/editions', null)`,
      run: () => this.#http.post('/api/bulletin/editions', null, { observe: 'response' }),
    },
  ];

  protected readonly noStore: Action[] = [
    {
      label: 'Load counter',
      code: `http.get('/api/counters/visits', { context: withCache({ ttl: 60_000 }) })`,
      run: () =>
        this.#http.get('/api/counters/visits', {
          context: withCache({ ttl: 60_000 }),
          observe: 'response',
        }),
    },
  ];
}
