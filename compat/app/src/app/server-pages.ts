import { HttpClient, httpResource } from '@angular/common/http';
import { Component, inject, PendingTasks, type Signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, RouterLink } from '@angular/router';
import { CacheManager, type CacheOptions, withCache } from 'ngx-http-cache';
import { HttpCacheDevtools } from 'ngx-http-cache/devtools';
import { Outbox } from 'ngx-http-cache/offline';
import { cachedResource } from 'ngx-http-cache/resource';
import { map } from 'rxjs';
import type { Answer } from './answer';
import { Settings } from './settings';

function read(url: string, options: CacheOptions): Signal<string> {
  const answer = inject(HttpClient).get<Answer>(url, { context: withCache(options) });
  return toSignal(answer.pipe(map(({ text }) => text)), { initialValue: 'loading' });
}

/** Public data, read in each way that an app can. */
@Component({
  template: `
    <main>
      {{ news() }}, {{ sport.value()?.text ?? 'loading' }}, {{ weather() }},
      {{ traffic.value()?.text ?? 'loading' }}, {{ stocks.value()?.text ?? 'httpResource' }}
    </main>
  `,
})
export class NewsPage {
  readonly news = read('/api/news', { storage: 'shared', bucket: 'news' });
  readonly sport = cachedResource<Answer>(() => '/api/sport', { storage: 'shared' });
  readonly weather = read('/api/weather', { storage: 'indexedDb' });
  readonly traffic = cachedResource<Answer>(() => '/api/traffic', { storage: 'localStorage' });
  readonly stocks = httpResource<Answer>(() => ({ url: '/api/stocks', context: withCache() }));
}

/** Asks for the shared storage for what must never get there. */
@Component({ template: '<main>{{ me() }}, {{ basket() }}, {{ secret() }}, {{ session() }}</main>' })
export class AccountPage {
  readonly me = read('/api/me', { storage: 'shared' });
  readonly basket = read('/api/basket?cache-control=private', { storage: 'shared' });
  readonly secret = read('/api/secret?cache-control=no-store', { storage: 'shared' });
  readonly session = read('/api/session?set-cookie=id', { storage: 'shared' });
}

/** An entry that is stale from the start. */
@Component({ template: '<main>{{ ticker() }}</main>' })
export class TickerPage {
  readonly ticker = read('/api/ticker', {
    storage: 'shared',
    policy: 'stale-while-revalidate',
    ttl: 1,
  });
}

/** Deletes the `key` or the `bucket` in its query. */
@Component({ template: '<main>purged</main>' })
export class PurgePage {
  constructor() {
    const { key, bucket } = inject(ActivatedRoute).snapshot.queryParams;
    void inject(CacheManager)
      .delete(key ?? { bucket })
      .finally(inject(PendingTasks).add());
  }
}

/** Prerendered, with all that could keep a process alive: timers, channels and databases. */
@Component({
  imports: [HttpCacheDevtools, RouterLink],
  template: `
    <main>
      {{ about.value()?.text ?? 'loading' }}, {{ theme() }}, {{ outbox.pending().length }} pending
    </main>
    <a routerLink="/client">Client</a>
    <http-cache-devtools />
  `,
})
export class AboutPage {
  readonly about = cachedResource<Answer>(() => '/about.json', {
    refreshInterval: 60_000,
    refreshOnFocus: true,
    refreshOnReconnect: true,
  });
  readonly theme = inject(Settings).signal('theme');
  readonly outbox = inject(Outbox);
}
