import { type HttpEvent, type HttpRequest, HttpResponse } from '@angular/common/http';
import { cacheInfo, type CacheOptions, ɵcore as core } from 'ngx-http-cache';
import { ɵisPromise as isPromise } from 'ngx-http-cache/storage';
import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  from,
  map,
  type Observable,
  of,
  switchMap,
  takeWhile,
  tap,
} from 'rxjs';
import type { Answer } from './answer';
import { isEqual } from './share-structure';
import type { Sources } from './sources';

export type HttpEvents = Observable<HttpEvent<unknown>>;

/** What a finder tells the run that it is part of. */
export interface FinderObserver {
  /** The request is given the answer that the view holds. */
  onReuse(earlier: Answer): void;
  /** None of its sources has an answer. */
  onMiss(): void;
  /** The read has failed, whatever the app's interceptors then make of that. */
  onReadError(error: unknown): void;
  /** The reply must not take the place of the good answer that the view holds. */
  onBadBody(error: unknown): void;
  /** A refresh goes on behind the cached response. It is subscribed to at once. */
  onRefresh(refresh: Observable<unknown>): void;
}

/** Finds the one response to a request of a view, at the cache's place among the interceptors. */
export class AnswerFinder {
  constructor(
    private readonly cache: core.CacheState,
    private readonly request: HttpRequest<unknown>,
    /** Hands the request to the cache, with these options laid over its own. */
    private readonly proceed: (overrides: CacheOptions) => HttpEvents,
    private readonly answer: Answer,
    private readonly earlier: Answer | undefined,
    private readonly observer: FinderObserver,
  ) {}

  events({ entry, held, read }: Sources): HttpEvents {
    const { answer, earlier, observer } = this;
    const others = defer(() => {
      const response = held && earlier?.replay();
      if (!response && read) return this.#read(read);
      if (!response && !earlier?.failure) return this.#miss();
      observer.onReuse(earlier!);
      return response ? of(response) : EMPTY;
    });
    if (!entry || !answer.address) return others;
    return concat(
      this.#peek(),
      defer(() => {
        if (answer.hasResponse) return EMPTY;
        earlier?.ignoreEntry();
        return others;
      }),
    );
  }

  /** The run gives up. Whoever still listens then, as `shareReplay` does, is owed a real answer. */
  #miss(): HttpEvents {
    this.observer.onMiss();
    if (core.isWrite(this.request.method, this.answer.options)) return EMPTY;
    return from(Promise.resolve()).pipe(switchMap(() => this.proceed({})));
  }

  #peek(): HttpEvents {
    const { cache, answer, earlier } = this;
    const { refreshed, isInvalid } = earlier ?? {};
    if (earlier) earlier.refreshed = undefined;
    // The cache may have declined to keep what a refresh brought.
    if (refreshed && !isInvalid && !earlier!.isBehind) {
      return this.#take(
        cache.respond(answer.address!, refreshed, 'network', 0, answer.options.copy),
      );
    }
    return this.proceed({ policy: 'cache-only' }).pipe(
      filter(() => !answer.entry?.outdated),
      switchMap((event) => this.#take(event)),
      // Caught here, so that the app's interceptors do not take a miss for an outage.
      catchError(() => EMPTY),
    );
  }

  #read(overrides: CacheOptions): HttpEvents {
    const { answer, earlier } = this;
    // A schema is given its own copy only while `copy` is on.
    const mayRepeat = earlier?.isKept && answer.options.copy !== false && !answer.options.schema;
    const events = mayRepeat
      ? readWithFewCopies(answer, (options) => this.proceed({ ...overrides, ...options }))
      : this.proceed(overrides);
    return events.pipe(
      // What `'cache-and-network'` would give next reaches the view as any refresh does.
      takeWhile((event) => !isCached(event), true),
      tap({
        next: (event) => isCached(event) && this.#followRefresh(),
        error: (error) => this.observer.onReadError(error),
      }),
      switchMap((event) => this.#take(event)),
    );
  }

  #followRefresh(): void {
    const { answer, observer } = this;
    const flight = answer.address && this.cache.flights.joinable(answer.address);
    if (!flight) return;
    // Another's reply may `Vary` from ours, so it is only awaited, and then read from the entry.
    const isOwn = flight.sender.request.context === this.request.context;
    const note = (event: HttpEvent<unknown>): void => {
      if (isOwn && event instanceof HttpResponse) answer.refreshed = event;
    };
    observer.onRefresh(flight.events.pipe(tap(note)));
  }

  #take(event: HttpEvent<unknown>): HttpEvents {
    if (!(event instanceof HttpResponse)) return of(event);
    const { answer, earlier } = this;
    const response = answer.hold(event, earlier);
    const { schema } = answer.options;
    // The cache has checked what it serves or stores, but a shared flight may have had no schema.
    const isChecked = isCached(event) || (answer.isKept && cacheInfo(event).source !== 'shared');
    if (!schema || isChecked || !earlier?.hasResponse) return of(response);

    const verdict = core.checkSchema(
      schema,
      core.copyBody(core.CachedResponse.sharedBodyOf(event)),
    );
    return (isPromise(verdict) ? from(verdict) : of(verdict)).pipe(
      switchMap((error) => {
        if (error) this.observer.onBadBody(error);
        return error ? EMPTY : of(response);
      }),
    );
  }
}

/**
 * A reply is copied twice as a rule, for the entry and for the caller. A refresh often brings what
 * the entry has already: then that keeps its body, and the view has the reply's to itself.
 */
function readWithFewCopies(
  answer: Answer,
  read: (options: CacheOptions) => HttpEvents,
): HttpEvents {
  let spare: unknown;
  const bodyToKeep = (body: unknown): unknown => {
    const kept = answer.entry?.response?.body;
    if (body === kept || !isEqual(kept, body)) return core.copyBody(body);
    spare = body;
    return kept;
  };
  const options = { copy: false, bodyToKeep };
  return read(options).pipe(
    map((event) => {
      if (!(event instanceof HttpResponse)) return event;
      const hasNoUpdate = event.body === core.CachedResponse.sharedBodyOf(event);
      const isSpare = spare && hasNoUpdate && cacheInfo(event).source === 'network';
      return event.clone({ body: isSpare ? spare : core.copyBody(event.body) });
    }),
  );
}

function isCached(event: HttpEvent<unknown>): boolean {
  return event instanceof HttpResponse && ['cache', 'stale'].includes(cacheInfo(event).source);
}
