import { HttpClient } from '@angular/common/http';
import { Component, inject, NgZone, signal } from '@angular/core';
import { RouterLink } from '@angular/router';
import {
  cacheInfo,
  CacheManager,
  type CacheOptions,
  withCache,
  withInvalidation,
} from 'ngx-http-cache';
import { HttpCacheDevtools } from 'ngx-http-cache/devtools';
import { Outbox, viaOutbox } from 'ngx-http-cache/offline';
import { cachedResource } from 'ngx-http-cache/resource';
import type { Answer } from './answer';
import { Settings } from './settings';

const STORAGES = ['indexedDb', 'localStorage', 'sessionStorage'];

/** A button for each feature, and a list of the answers to the last one pressed. */
@Component({
  imports: [HttpCacheDevtools, RouterLink],
  template: `
    <button (click)="readTen()">Read ten</button>
    <button (click)="manager.delete('/api/news')">Delete</button>
    <button (click)="readStorages('cache-first')">Read storages</button>
    <button (click)="readStorages('cache-only')">Read stored</button>
    <button (click)="readTagged()">Read tagged</button>
    <button (click)="readAbout('cache-first')">Read about</button>
    <button (click)="readAbout('cache-only')">Read stored about</button>
    <button (click)="like()">Like</button>
    <button (click)="write()">Write</button>
    <button (click)="darken()">Darken</button>
    <a routerLink="/news">News</a>
    <ul data-testid="answers">
      @for (answer of answers(); track $index) {
        <li>{{ answer }}</li>
      }
    </ul>
    <p data-testid="todos">{{ todos.value()?.text }}</p>
    <p data-testid="pending">{{ outbox.pending().length }}</p>
    <p data-testid="theme">{{ theme() }}</p>
    <http-cache-devtools />
  `,
})
export class ClientPage {
  readonly #http = inject(HttpClient);
  readonly manager = inject(CacheManager);
  readonly outbox = inject(Outbox);
  readonly settings = inject(Settings);
  readonly theme = this.settings.signal('theme');
  readonly todos = cachedResource<Answer>(() => '/api/todos', {
    bucket: 'todos',
    refreshInterval: 600_000,
  });
  readonly answers = signal<string[]>([]);

  readTen(): void {
    this.answers.set([]);
    for (let count = 0; count < 10; count++) this.#read('/api/news', { storage: 'memory' });
  }

  readStorages(policy: CacheOptions['policy']): void {
    this.answers.set([]);
    for (const storage of STORAGES) this.#read(`/api/${storage}`, { storage, policy });
  }

  readTagged(): void {
    this.answers.set([]);
    this.#read('/api/tagged?etag="1"&cache-control=no-cache', { storage: 'memory' });
  }

  readAbout(policy: CacheOptions['policy']): void {
    this.answers.set([]);
    this.#read('/about.json', { policy });
  }

  like(): void {
    this.answers.set([]);
    this.#http.post('/api/like', {}).subscribe(() => this.#show('liked'));
  }

  write(): void {
    this.answers.set([]);
    const context = viaOutbox(withInvalidation({ bucket: 'todos' }));
    this.#http
      .post('/api/notes', {}, { context, observe: 'response' })
      .subscribe(({ status }) => this.#show(`${status}`));
  }

  async darken(): Promise<void> {
    this.answers.set([]);
    await this.settings.set('theme', 'dark');
    this.#show('saved');
  }

  #read(url: string, options: CacheOptions): void {
    this.#http.get<Answer>(url, { context: withCache(options), observe: 'response' }).subscribe({
      next: (response) => this.#show(`${response.body?.text} from ${cacheInfo(response).source}`),
      error: ({ status }) => this.#show(`${status}`),
    });
  }

  /** A zoned app that keeps its state in plain fields renders only what arrives inside the zone. */
  #show(answer: string): void {
    const isOutside = 'Zone' in globalThis && !NgZone.isInAngularZone();
    this.answers.update((all) => [...all, isOutside ? 'outside the zone' : answer].sort());
  }
}
