import type { HttpErrorResponse } from '@angular/common/http';
import { ɵisBrowser as isBrowser, ɵwait as wait } from 'ngx-http-cache/storage';
import { throwError } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import type { Extension, Read } from '../core/extension';
import { isGone, isOutage } from '../core/fallback';
import { after } from '../core/streams';
import type { HttpEvents } from '../model/options';
import type { PersistentCache, Receiver } from './persistent-cache';
import { WRITE_LIMIT } from './records/storage-timeout';
import { attempt, ignore } from './records/tasks';

/** Lets a read that went on without a slow storage wait for it after all, if the network fails. */
export class SecondChance {
  /** What a read that starts over gets in place of a second request. */
  readonly failures = new WeakMap<Read, HttpEvents>();

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
    private readonly receive: Receiver,
  ) {}

  afterError(read: Read, storage: PersistentCache, error: HttpErrorResponse): HttpEvents {
    const { address, entry, flight, options } = read;
    const { timeout } = storage.records;
    const failure = throwError(() => error);
    const mayHaveRecord = timeout.hasBeenSilent && !entry && flight;
    // The core deletes only an entry that it has seen.
    if (mayHaveRecord && isGone(this.cache, error, address.key)) storage.discard(address);
    const mayHelp = mayHaveRecord && options.policy !== 'network-only';
    if (!mayHelp || !isOutage(error) || !isBrowser(this.cache.injector)) return failure;

    const reading = timeout.watch(storage.readPatiently(address, this.receive), WRITE_LIMIT);
    this.failures.set(read, failure);
    // The policy decides again, as if the entry had been there from the start.
    return after(attempt(wait(reading), ignore), () =>
      this.cache.memory.get(address.id) ? this.next.answer(read) : failure,
    );
  }
}
