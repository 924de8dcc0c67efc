import {
  HttpBackend,
  HttpClient,
  type HttpEvent,
  HttpEventType,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import type { ApplicationRef } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { Observable } from 'rxjs';
import { check } from './row';
import type { Setup } from './setups';

const HEADERS = { 'content-type': 'application/json', etag: '"5d41402a"', server: 'bench' };

/** Answers every request at once with the same body, so that only the client's work is timed. */
class InstantBackend implements HttpBackend {
  requests = 0;

  constructor(readonly body: unknown) {}

  handle({ urlWithParams: url }: HttpRequest<unknown>): Observable<HttpEvent<unknown>> {
    return new Observable((subscriber) => {
      this.requests++;
      subscriber.next({ type: HttpEventType.Sent });
      const headers = new HttpHeaders(HEADERS);
      subscriber.next(new HttpResponse({ url, headers, status: 200, body: this.body }));
      subscriber.complete();
    });
  }
}

/** A zoneless Angular application with one setup. Its resources are known by number. */
export class App {
  lastBody: unknown;
  readonly #http: HttpClient;

  private constructor(
    readonly ref: ApplicationRef,
    private readonly setup: Setup,
    private readonly backend: InstantBackend,
  ) {
    this.#http = ref.injector.get(HttpClient);
  }

  static async start(setup: Setup, body: unknown): Promise<App> {
    const backend = new InstantBackend(body);
    const providers = [...setup.providers(), { provide: HttpBackend, useValue: backend }];
    return new App(await createApplication({ providers }), setup, backend);
  }

  /** Requests all the resources without waiting in between, and resolves when all have answered. */
  request(ids: readonly number[]): Promise<void> {
    return new Promise((resolve, reject) => {
      let open = ids.length;
      const observer = {
        next: (body: unknown) => (this.lastBody = body),
        error: reject,
        complete: () => --open || resolve(),
      };
      for (const id of ids) this.setup.get(this.#http, urlOf(id)).subscribe(observer);
    });
  }

  /** Throws unless, since the last call, this many requests got through and the body was right. */
  expectBackendRequests(expected: number): void {
    const { requests, body } = this.backend;
    check(requests === expected, `${requests} requests reached the backend, not ${expected}.`);
    checkBody(this.lastBody, body);
    this.backend.requests = 0;
    this.lastBody = undefined;
  }
}

export function checkBody(actual: unknown, expected: unknown): void {
  check(JSON.stringify(actual) === JSON.stringify(expected), 'The answer had another body.');
}

export function urlOf(id: number): string {
  return `/api/shops/${id}/products?page=1`;
}

export function range(length: number, from = 0): number[] {
  return Array.from({ length }, (_, index) => from + index);
}
