import { computed, inject, Injectable, type Signal } from '@angular/core';
import { ɵCACHE as CACHE } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { EMPTY, type Observable } from 'rxjs';
import { trackScope } from './common/current-scope';
import { OutboxSender } from './delivery/outbox-sender';
import { Results } from './delivery/results';
import { WriteReceiver } from './delivery/write-receiver';
import type { OutboxResult, OutboxState, OutboxWrite } from './common/outbox-write';
import { Queue } from './queue/queue';
import { UNTRIED, viewOf } from './record/write';

/**
 * The queued writes of the current scope. Provided by `withOutbox`. On a server it is empty.
 *
 * @example
 * readonly unsent = computed(() => this.outbox.pending().length);
 */
@Injectable()
export class Outbox {
  readonly #cache = inject(CACHE);
  /** A render on a server has nowhere to keep a write and no later time to send it. */
  readonly #parts = isBrowser()
    ? { queue: inject(Queue), sender: inject(OutboxSender), receiver: inject(WriteReceiver) }
    : undefined;

  /** The writes that are yet to be delivered, in the order in which they will be sent. */
  readonly pending: Signal<readonly OutboxWrite[]> = this.#list(false);

  /** The writes that were refused or ran out of attempts. They stay until retried or discarded. */
  readonly failed: Signal<readonly OutboxWrite[]> = this.#list(true);

  /** What the queue of the current scope is doing, or waiting for. */
  readonly state: Signal<OutboxState> = computed(() => {
    if (!this.#parts) return 'idle';
    const { queue, sender } = this.#parts;
    queue.version();
    if (queue.isLocked) return 'locked';
    const scope = trackScope(this.#cache);
    return scope !== undefined && queue.next(scope) ? sender.activity() : 'idle';
  });

  /** Each write that is delivered, fails or is discarded from now on, by this tab or another. */
  readonly results: Observable<OutboxResult> = this.#parts
    ? inject(Results).stream.asObservable()
    : EMPTY;

  /**
   * Puts a failed write back at its old place, with all its attempts ahead of it. Resolves once
   * that is stored. An id that is not in `failed` is ignored.
   */
  retry(id: string): Promise<void> {
    return this.#edit(id, (queue) =>
      queue.update(id, ({ failed, reach }) => (failed ? { ...UNTRIED, reach } : undefined)),
    );
  }

  /**
   * Removes a pending or failed write for good. An attempt that is under way is aborted, but may
   * have arrived. Resolves once that is stored. An unknown id is ignored.
   */
  discard(id: string): Promise<void> {
    return this.#edit(id, (queue) => queue.discard(id));
  }

  /** Sends now, skipping any backoff or pause. Resolves once the queue is drained or blocked. */
  async flush(): Promise<void> {
    await this.#parts?.receiver.settled();
    await this.#parts?.sender.flush();
  }

  async #edit(id: string, edit: (queue: Queue) => Promise<void>): Promise<void> {
    if (!this.#parts) return;
    const { queue, sender } = this.#parts;
    const scope = this.#cache.scope();
    await queue.sync();
    if (queue.get(id)?.scope !== scope) return;
    await edit(queue);
    void sender.sendDue();
  }

  #list(failed: boolean): Signal<readonly OutboxWrite[]> {
    const queue = this.#parts?.queue;
    return computed(
      () => {
        queue?.version();
        const scope = queue && trackScope(this.#cache);
        if (!queue || scope === undefined) return [];
        return [...queue.of(scope)]
          .filter(({ progress }) => progress.failed === failed)
          .map(viewOf);
      },
      { equal: (a, b) => a.length === b.length && a.every((write, index) => write === b[index]) },
    );
  }
}
