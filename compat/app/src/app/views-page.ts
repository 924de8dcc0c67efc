import { HttpClient } from '@angular/common/http';
import { Component, effect, inject, resource, signal } from '@angular/core';
import { withCache } from 'ngx-http-cache';
import { cachedPages, cachedResource, cachedRxResource } from 'ngx-http-cache/resource';
import type { Answer } from './answer';
import { dependent } from './dependent';

/** Each kind of view, and each status that one can have. */
@Component({
  template: `
    <button (click)="stream.reload()">Reload</button>
    <button (click)="pages.loadMore()">More</button>
    <p data-testid="stream">{{ stream.value()?.text }}</p>
    <p data-testid="statuses">{{ statuses().join() }}</p>
    <p data-testid="others">{{ idle.status() }},{{ refused.status() }}</p>
    <p data-testid="pages">
      @for (page of pages.value(); track page) {
        {{ page.text }};
      }
      {{ pages.hasMore() ? 'more' : 'end' }}
    </p>
    <p data-testid="chained">{{ chained.value()?.text }}</p>
    <p data-testid="dependent">{{ dependent() }}</p>
  `,
})
export class ViewsPage {
  readonly #http = inject(HttpClient);
  readonly #topic = resource({ loader: async () => 'topic' });

  readonly stream = cachedRxResource({
    stream: () => this.#http.get<Answer>('/api/stream', { context: withCache() }),
  });
  readonly statuses = signal<string[]>([]);
  readonly idle = cachedResource(() => undefined);
  readonly refused = cachedResource(() => '/api/unknown', { policy: 'cache-only' });
  readonly pages = cachedPages<Answer, string>((cursor = 'first') => `/api/${cursor}`, {
    nextCursor: ({ text }) => (text.startsWith('first') ? 'second' : undefined),
  });
  readonly chained = cachedResource<Answer>(({ chain }) => `/api/${chain(this.#topic)}`);
  readonly dependent = dependent(this.chained);

  constructor() {
    effect(() => {
      const status = this.stream.status();
      this.statuses.update((seen) => [...seen, status]);
    });
  }
}
