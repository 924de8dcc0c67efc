import type { HttpRequest } from '@angular/common/http';
import { DestroyRef, inject } from '@angular/core';
import { ɵsharesDevice as sharesDevice } from 'ngx-http-cache/storage';
import { defer, finalize } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import { afterWrite } from '../core/writes';
import type { HttpEvents } from '../model/options';

/** Gives each write an unknown outcome if its page closes first. Create it in an injection context. */
export class WritesUnderWay {
  /** Boxed, since one request may be subscribed to twice. */
  readonly #writes = new Set<{ readonly request: HttpRequest<unknown> }>();

  constructor(cache: CacheState) {
    if (!sharesDevice()) return;
    const giveUp = (): void => {
      for (const { request } of [...this.#writes]) afterWrite(cache, request, undefined);
    };
    cache.zone.runOutsideAngular(() => globalThis.addEventListener?.('pagehide', giveUp));
    inject(DestroyRef).onDestroy(() => globalThis.removeEventListener?.('pagehide', giveUp));
  }

  follow(request: HttpRequest<unknown>, events: HttpEvents): HttpEvents {
    return defer(() => {
      const write = { request };
      this.#writes.add(write);
      return events.pipe(finalize(() => this.#writes.delete(write)));
    });
  }
}
