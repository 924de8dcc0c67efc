import {
  HttpContextToken,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
  HttpResponseBase,
} from '@angular/common/http';
import { runInInjectionContext } from '@angular/core';
import { type CacheOptions, ɵcore as core } from 'ngx-http-cache';
import {
  concat,
  defer,
  EMPTY,
  finalize,
  type Observable,
  Subscription,
  tap,
  throwError,
} from 'rxjs';
import { Answer } from './answer';
import { noResponse } from './errors';
import { AnswerFinder, type FinderObserver, type HttpEvents } from './answer-finder';
import { isLocal, type Purpose, sourcesFor } from './sources';
import { type ResponseHead, statusOfError } from './view-state';

/** Set on every request that a view sends. */
export const FROM_VIEW = /* @__PURE__ */ new HttpContextToken(() => false);

/** What a run needs from its view, and tells it. */
export interface RunOwner<T> {
  readonly cache: core.CacheState;
  readonly isPaged: boolean | undefined;
  /** The answer to this request behind the value that is shown. */
  earlier(id: string): Answer | undefined;
  /** A request has reached the cache, so the interceptors have given it its user. */
  onArrival(
    run: Run<T>,
    request: HttpRequest<unknown>,
    options: CacheOptions | undefined,
    position: number,
  ): void;
  onValue(run: Run<T>, value: T): void;
  /** It has given a value, and none of its requests is under way. */
  onSettled(run: Run<T>): void;
  onFailure(run: Run<T>, error: unknown): void;
  /** A local run was given up, since it needs a request that the view has not made. */
  onUnknownRequest(): void;
}

/**
 * One subscription to a view's load, and the answers that it got. They replace those of the run
 * before it together, when it gives a value, so that a view never shows a mix of two runs.
 *
 * Each request passes through the app's interceptors every time, since those before the cache
 * decide which entry it is, and what becomes of its body.
 */
export class Run<T = unknown> {
  /** By the id of their address, or of their request where that is not cached. */
  readonly answers = new Map<string, Answer>();
  readonly startedAt = performance.now();
  /** It has yet to settle or fail. */
  isBusy = true;
  hasValue = false;
  /** One of its reads got an error, even if the app has caught that. */
  hasReadError = false;
  /** One of its reads was answered 401 or 403. */
  isRefused = false;
  /** An optimistic update began or ended after one of its responses was given. */
  needsReplay = false;
  /** Of the last response or HTTP error that came back through the interceptors. */
  head: ResponseHead | undefined;
  /** The answer to the request that reached the cache last. */
  latest: Answer | undefined;
  readonly #reused = new Set<Answer>();
  readonly #subscription = new Subscription();
  /** The URL of each request so far. */
  readonly #sent: string[] = [];
  /** The requests and refreshes under way. Subscribing to the load counts as one. */
  #open = 1;
  /** A value that the owner has yet to be given. */
  #withheld: { value: T } | undefined;
  #refreshFailure: { error: unknown } | undefined;

  constructor(
    private readonly owner: RunOwner<T>,
    readonly purpose: Purpose,
  ) {}

  get isLocal(): boolean {
    return isLocal(this.purpose);
  }

  get isCancelled(): boolean {
    return this.#subscription.closed;
  }

  start(load: () => Observable<T>): void {
    const values = defer(load).subscribe({
      next: (value) => {
        this.hasValue = true;
        this.#withheld = { value };
        this.#report();
      },
      error: (error: unknown) => this.#fail(error),
      complete: () => this.hasValue || this.#fail(noResponse()),
    });
    this.#subscription.add(values);
    this.#close();
  }

  cancel(): void {
    this.isBusy = false;
    this.#subscription.unsubscribe();
  }

  /** Whether an answer was taken over from the run before. */
  hasReused(answer: Answer): boolean {
    return this.#reused.has(answer);
  }

  /**
   * Sends a request of the load through `handler`, which leads to the app's interceptors.
   *
   * @param needsNetwork No stored answer will do.
   */
  send(request: HttpRequest<unknown>, handler: HttpHandlerFn, needsNetwork = false): HttpEvents {
    return defer(() => {
      if (needsNetwork && this.isLocal) return this.#giveUp(true);
      const position = this.#sent.push(request.urlWithParams) - 1;
      let id: string | undefined;
      const context = core.withMarks(request.context, {
        view: (request, options, proceed) =>
          defer(() => {
            this.owner.onArrival(this, request, options, position);
            const address = this.#locate(request, options);
            id = address?.id ?? this.#idOfUncached(request, position);
            const answer = new Answer(this.owner.cache, options ?? {}, address);
            const own = this.#withoutView(request, options);
            const read = (overrides: CacheOptions): HttpEvents =>
              runInInjectionContext(this.owner.cache.injector, () =>
                proceed(own, options && { ...options, ...overrides, ...this.#repeatOptions() }),
              );
            return this.#findAnswer(id, answer, own, read, needsNetwork);
          }),
      });

      const answer = (): Answer | undefined => this.answers.get(id!);
      // An error that is used again is raised out here, so that the interceptors meet it only once.
      const heldError = defer(() => {
        const failure = answer()?.failure;
        return failure && this.isLocal ? throwError(() => failure.error) : EMPTY;
      });
      const events = handler(request.clone({ context: context.set(FROM_VIEW, true) }));
      this.#open++;
      const open = new Subscription(() => this.#close());
      const close = (): void => open.unsubscribe();
      return concat(events, heldError).pipe(
        tap({
          next: (event) => {
            this.#noteHead(event);
            // An interceptor that takes its token from a store's Observable never completes.
            if (event instanceof HttpResponse) void Promise.resolve().then(close);
          },
          error: (error: unknown) => {
            this.#noteHead(error);
            if (answer()) answer()!.failure = { error };
          },
        }),
        finalize(close),
      );
    });
  }

  /** Requests that look alike may differ in a header or a file, so they are counted. */
  #idOfUncached(request: HttpRequest<unknown>, position: number): string {
    const alike = this.#sent.slice(0, position).filter((url) => url === this.#sent[position]);
    const { method, urlWithParams } = request;
    return JSON.stringify([method, urlWithParams, request.serializeBody(), alike.length]);
  }

  #locate(request: HttpRequest<unknown>, options?: CacheOptions): core.Address | undefined {
    const hasBody = options && options.cache !== false && options.mode !== 'stateManagement';
    return hasBody ? this.owner.cache.locate(request, options) : undefined;
  }

  /** A read that invalidates would set off the next run without end, so only the first does. */
  #withoutView(request: HttpRequest<unknown>, options?: CacheOptions): HttpRequest<unknown> {
    const keepsTargets = this.purpose === 'first' || core.isWrite(request.method, options);
    const marks = keepsTargets ? { view: undefined } : { view: undefined, invalidates: undefined };
    return request.clone({ context: core.withMarks(request.context, marks) });
  }

  #repeatOptions(): CacheOptions {
    return this.purpose === 'first' ? {} : { clearCachePredicate: () => false };
  }

  #findAnswer(
    id: string,
    answer: Answer,
    request: HttpRequest<unknown>,
    read: (overrides: CacheOptions) => HttpEvents,
    needsNetwork: boolean,
  ): HttpEvents {
    const { cache, isPaged } = this.owner;
    const earlier = this.owner.earlier(id);
    const use = (used: Answer): void => void this.answers.set(id, (this.latest = used));
    let parts = 1;
    const endPart = (): void => void (answer.isPending = --parts > 0);
    const observer: FinderObserver = {
      onReuse: (reused) => {
        this.#reused.add(reused);
        use(reused);
      },
      onMiss: () => this.#giveUp(!earlier),
      onReadError: (error) => this.#noteReadError(error),
      onBadBody: (error) => this.#fail(error),
      onRefresh: (refresh) => {
        parts++;
        this.#await(refresh.pipe(finalize(endPart)));
      },
    };
    use(answer);
    const sources = sourcesFor(needsNetwork ? 'poll' : this.purpose, answer, earlier, isPaged);
    const finder = new AnswerFinder(cache, request, read, answer, earlier, observer);
    return finder.events(sources).pipe(finalize(endPart));
  }

  /** Stays busy until a refresh has ended. Its error waits for the value, which it must not cost. */
  #await(refresh: Observable<unknown>): void {
    const error = (error: unknown): void => {
      this.#noteReadError(error);
      this.#noteHead(error);
      this.#refreshFailure = { error };
    };
    this.#open++;
    this.#subscription.add(refresh.pipe(finalize(() => this.#close())).subscribe({ error }));
  }

  #noteReadError(error: unknown): void {
    this.hasReadError = true;
    this.isRefused ||= [401, 403].includes(statusOfError(error));
  }

  #noteHead(event: unknown): void {
    if (event instanceof HttpResponseBase)
      this.head = { headers: event.headers, status: event.status };
  }

  #close(): void {
    this.#open--;
    this.#report();
  }

  #report(): void {
    const withheld = this.#withheld;
    // A local run may yet be given up, so its `startWith` must not take the place of the value.
    if (withheld && !this.isCancelled && !(this.isLocal && this.#open)) {
      this.#withheld = undefined;
      this.owner.onValue(this, withheld.value);
    }
    if (!this.isBusy || this.#open || !this.hasValue) return;
    if (this.#refreshFailure) return this.#fail(this.#refreshFailure.error);
    this.isBusy = false;
    this.owner.onSettled(this);
  }

  #fail(error: unknown): void {
    if (this.isCancelled) return;
    this.cancel();
    this.owner.onFailure(this, error);
  }

  #giveUp(needsRequest: boolean): HttpEvents {
    const wasRunning = !this.isCancelled;
    this.cancel();
    if (wasRunning && needsRequest) this.owner.onUnknownRequest();
    return EMPTY;
  }
}
