import { type HttpContext, type HttpRequest } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { OutboxContext } from '../common/outbox-context';
import { unite } from '../record/selectors';
import { restoreRequest, type StoredRequest } from '../record/stored-request';
import { type Outcome, toOutboxWrite, type Write } from '../record/write';
import type { Answer } from './answer';
import { Optimistic } from './optimistic';

type WriteTargets = ReturnType<core.CacheState['steps']['targetsOf']>;

/** The entries that a queued write changes. They are left as they are until it has ended. */
@Injectable()
export class Targets {
  readonly #cache = inject(OutboxContext).cache;
  readonly #optimistic = inject(Optimistic);
  /** The contexts of the writes that were made in this tab, by which a view knows its own. */
  readonly #contexts = new WeakMap<StoredRequest, HttpContext>();

  /** Asks at once, since a rule may look at more of the request than is stored. */
  capture(
    request: HttpRequest<unknown>,
    stored: StoredRequest,
  ): Pick<Write, 'invalidates' | 'outdates' | 'namesTargets'> {
    this.#contexts.set(stored, request.context);
    const { deleted, outdated } = this.#cache.steps.targetsOf(request);
    const { namesTargets } = core.marksOf(request.context);
    return { invalidates: deleted, outdates: outdated, namesTargets };
  }

  /** The write with the targets of another one too. */
  inherit(write: Write, older: Write): Write {
    const { deleted, outdated } = this.#of(older, this.#requestOf(older));
    return {
      ...write,
      invalidates: unite(write.invalidates, deleted),
      outdates: unite(write.outdates, outdated),
    };
  }

  /** Tells the cache, and then the write's optimistic update, how the write has ended. */
  settle(write: Write, outcome: Outcome, answer?: Answer): void {
    const request = this.#requestOf(write, answer?.sentTo);
    // The last answer does not speak for an earlier attempt that may have been applied.
    const reply = outcome === 'unknown' ? undefined : (answer?.response ?? answer?.error);
    core.afterWrite(this.#cache, request, reply, outcome, this.#of(write, request));
    this.#optimistic.end(write.id, outcome === 'succeeded' ? 'confirmed' : 'withdrawn');
  }

  #of(write: Write, request: HttpRequest<unknown>): WriteTargets {
    const isCaptured = write.outdates && request.url === write.request.url;
    const more = isCaptured ? undefined : this.#cache.steps.targetsOf(request);
    const deleted = unite(write.invalidates, more?.deleted);
    const outdated = unite(write.outdates, more?.outdated);
    const updated = this.#optimistic.targetOf(write);
    // Only `withRevalidation` outdates. The entry then still answers offline, with the later updates.
    return outdated.length
      ? { deleted, outdated: unite(outdated, updated) }
      : { deleted: unite(deleted, updated), outdated };
  }

  /** @param url Where it was sent, which `beforeReplay` may have changed. */
  #requestOf(write: Write, url = write.request.url): HttpRequest<unknown> {
    const { request, invalidates, namesTargets } = write;
    const context = core.withMarks(this.#contexts.get(request), { invalidates, namesTargets });
    return restoreRequest(request, toOutboxWrite(write).body).clone({ url, context });
  }
}
