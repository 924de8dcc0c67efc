import type { HttpEvent, HttpRequest, HttpResponse } from '@angular/common/http';
import { DestroyRef, ErrorHandler, inject, runInInjectionContext, signal } from '@angular/core';
import { ɵcore as core } from 'ngx-http-cache';
import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';
import { concatMap, filter, finalize, type Observable, Subject, takeUntil } from 'rxjs';
import { currentScope, isShownTo, type Scope } from '../current-scope';
import { adviceFor } from './advice';
import { type Difference, firstDifference } from './difference';
import { AUDIT_OPTIONS, type CacheMismatch } from './options';
import { repeat } from './repeat';
import { WriteLog } from './write-log';

type Events = Observable<HttpEvent<unknown>>;
type Effects = core.Extension['effectsOf'];

const MISMATCH = 602;
const MAX_FINDINGS = 50;

/** A mismatch as the panel lists it. */
export interface Finding extends Difference {
  readonly address: core.Address;
  readonly advice: string;
  /** Who was signed in. The advice names their writes, even where the entry is public. */
  readonly scope: Scope;
}

/** Repeats hits against the network, and reports those that were wrong. It only looks at the cache. */
export class Audit implements Partial<core.Extension> {
  readonly #options = inject(AUDIT_OPTIONS);
  readonly #writes: WriteLog;
  /** The ids of the entries whose repeat is under way. */
  readonly #repeating = new Set<string>();
  readonly #destroyed = new Subject<void>();
  readonly #findings = signal<readonly Finding[]>([]);
  #isDestroyed = false;

  /** The latest mismatch of each entry, newest first. */
  readonly findings = this.#findings.asReadonly();

  constructor(
    private readonly cache: core.CacheState,
    private readonly next: core.Extension,
  ) {
    this.#writes = new WriteLog(cache);
    inject(DestroyRef).onDestroy(() => {
      this.#isDestroyed = true;
      this.#destroyed.next();
    });
  }

  serve(read: core.Read, response: HttpResponse<unknown>): Events {
    if (isTrustedHit(read) && Math.random() < (this.#options.sample ?? 1)) {
      const entry = read.entry!;
      const hasNoWrite = this.#writes.watch();
      // After the caller has its answer, and where the app's stability does not wait for it.
      this.cache.zone.runOutsideAngular(() =>
        queueMicrotask(() => this.#check(read, entry, hasNoWrite)),
      );
    }
    return this.next.serve(read, response);
  }

  write(request: HttpRequest<unknown>, events: Events): Events {
    this.#writes.noteStart(request);
    return this.next.write(request, events);
  }

  effectsOf(...[targets, write]: Parameters<Effects>): ReturnType<Effects> {
    this.#writes.noteEnd(write.request, write.outcome === 'refused');
    return this.next.effectsOf(targets, write);
  }

  save(entry: core.Entry, replaced: core.Entry | undefined): void {
    this.#writes.noteSave(entry);
    this.next.save(entry, replaced);
  }

  invalidate(invalidation: core.Invalidation): Promise<void> | void {
    if (invalidation.replacement) this.#writes.noteSave(invalidation.replacement);
    return this.next.invalidate(invalidation);
  }

  #check(read: core.Read, entry: core.Entry, hasNoWrite: () => boolean): void {
    const { cache } = this;
    const { address, response } = entry;
    const { id } = address;
    // Otherwise the server's answer may be newer than the hit, or the cache knows better by now.
    const isComparable = (): boolean =>
      !this.#isDestroyed &&
      hasNoWrite() &&
      cache.memory.get(id) === entry &&
      !entry.outdated &&
      !cache.flights.current.has(id) &&
      isShownTo(address, currentScope(cache));
    if (this.#repeating.has(id) || !isComparable()) return;

    // The entry's own body has no optimistic update in it. A stored error stands for no body.
    const cached = response!.ok ? response!.body : undefined;
    this.#repeating.add(id);
    repeat(read, cache.injector)
      .pipe(
        concatMap((actual) => firstDifference(cached, actual, this.#options.ignore ?? [])),
        filter(Boolean),
        filter(isComparable),
        takeUntil(this.#destroyed),
        finalize(() => this.#repeating.delete(id)),
      )
      .subscribe({
        next: (difference) => cache.zone.run(() => this.#report(entry, difference)),
        error: (error: unknown) => this.#handleError(error),
      });
  }

  #report(entry: core.Entry, { path, cached, actual }: Difference): void {
    const { address } = entry;
    const writes = this.#writes.since(entry);
    const difference = { path, cached: core.copyBody(cached), actual };
    // The panel shows nothing of another user's, and that includes the URLs of their writes.
    const user = currentScope(this.cache);
    const ownWrites = writes.filter(({ scope }) => scope === user);
    const advice =
      writes.length && !ownWrites.length
        ? 'Another user has written since the entry was stored.'
        : this.#advise(address, ownWrites);
    this.#findings.update((findings) =>
      [
        { ...difference, address, advice, scope: user },
        ...findings.filter((finding) => finding.address.id !== address.id),
      ].slice(0, MAX_FINDINGS),
    );

    const mismatch = {
      key: address.key,
      ...difference,
      writes: writes.map(({ method, url }) => ({ method, url })),
    };
    const { onMismatch } = this.#options;
    try {
      if (onMismatch) runInInjectionContext(this.cache.injector, () => onMismatch(mismatch));
      else this.#warn(address, mismatch);
    } catch (error) {
      this.#handleError(error);
    }
  }

  /** The text is not behind `ngDevMode`, because in production too it is all that the audit gives. */
  #warn(address: core.Address, mismatch: CacheMismatch): void {
    const place = mismatch.path ? ` at ${mismatch.path}` : '';
    const advice = this.#advise(address, mismatch.writes);
    const text = `The cache's answer for ${address.key} differs from the server's${place}. ${advice}`;
    // A percent sign in the URL would be taken for a placeholder in the first argument.
    console.warn('%s', cacheError(MISMATCH, text).message, mismatch);
  }

  #advise({ path }: core.Address, writes: CacheMismatch['writes']): string {
    return adviceFor(path, writes, this.cache.settings.baseUrl);
  }

  #handleError(error: unknown): void {
    this.cache.injector.get(ErrorHandler).handleError(error);
  }
}

/**
 * Whether the entry answered in the server's place. A stale one, or one that the policy checks or
 * falls back on, is known to be doubtful. `'cache-only'` must cost no request, and the repeat of a
 * read with `withInvalidation` would change entries.
 */
function isTrustedHit({ isFresh, flight, options: { policy }, request }: core.Read): boolean {
  return (
    isFresh &&
    !flight &&
    policy !== 'cache-and-network' &&
    policy !== 'cache-only' &&
    !core.marksOf(request.context).invalidates
  );
}
