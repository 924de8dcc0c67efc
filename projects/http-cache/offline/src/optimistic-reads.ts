import type { HttpEvent, HttpRequest } from '@angular/common/http';
import type { ɵcore as core } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser, ɵsharesDevice as sharesDevice } from 'ngx-http-cache/storage';
import { concatMap, from, type Observable } from 'rxjs';
import { OutboxContext } from './common/outbox-context';
import { Optimistic } from './delivery/optimistic';
import { WriteReceiver } from './delivery/write-receiver';
import { Queue } from './queue/queue';
import { ReadBetweenWrites, WAIT_LIMIT } from './read-between-writes';

/** An extension by which a read shows each optimistic update of the queue, and only once. */
export class OptimisticReads implements Partial<core.Extension> {
  readonly #isBrowser = isBrowser();
  /** The queue of a test starts empty, and the test decides in which order requests are answered. */
  readonly #waits = this.#isBrowser && sharesDevice();
  #isLoaded = !this.#waits;
  #loading?: Promise<void>;

  constructor(
    private readonly cache: core.CacheState,
    private readonly next: core.Extension,
  ) {}

  answer(read: core.Read): Observable<HttpEvent<unknown>> {
    const loading = this.#prepare();
    if (!loading) return this.next.answer(read);
    return from(loading).pipe(concatMap(() => this.next.answer(read)));
  }

  send(read: core.Read, request: HttpRequest<unknown>): Observable<HttpEvent<unknown>> {
    const send = (sent: HttpRequest<unknown>): Observable<HttpEvent<unknown>> =>
      this.next.send(read, sent);
    if (!this.#waits) return send(request);
    return new ReadBetweenWrites(this.cache, read, request, send).events();
  }

  loadAll(selectors: readonly core.Selector[]): PromiseLike<void> | void {
    const loading = this.#prepare();
    // Begun at once, so that `peek` still finds what a synchronous storage has.
    const loaded = this.next.loadAll(selectors);
    return loading ? loading.then(() => loaded) : loaded;
  }

  /** Gives nothing once there is no need to wait. The parts of the outbox are made after the cache. */
  #prepare(): Promise<void> | undefined {
    if (!this.#isBrowser) return undefined;
    const { injector } = this.cache;
    injector.get(Optimistic).followScope();
    if (this.#isLoaded) return undefined;

    const context = injector.get(OutboxContext);
    const receiver = injector.get(WriteReceiver);
    const queue = injector.get(Queue);
    if (queue.isLoaded && receiver.isSettled) return undefined;
    const load = async (): Promise<void> => {
      receiver.adoptPartingWrites();
      await receiver.settled();
      if (!queue.isLoaded) await queue.sync();
    };
    return (this.#loading ??= context
      .waitFor(context.inBackground(load), WAIT_LIMIT)
      .then(() => void (this.#isLoaded = true)));
  }
}
