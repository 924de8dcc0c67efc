import type { HttpRequest } from '@angular/common/http';
import { DestroyRef, inject } from '@angular/core';
import { ɵsharesDevice as sharesDevice, ɵwatchPage as watchPage } from 'ngx-http-cache/storage';
import { defer, finalize } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import { afterWrite } from '../core/writes';
import type { HttpEvents } from '../model/options';

/**
 * Gives each write an unknown outcome when its page is left or frozen, since the page may never
 * run again. Create it in an injection context.
 */
export class WritesUnderWay {
  /** For each write, the function that gives it up. */
  readonly #writes = new Set<() => void>();
  #isAsleep = false;

  constructor(private readonly cache: CacheState) {
    if (!sharesDevice()) return;
    const sleep = (): void => {
      if (!this.#isAsleep) for (const giveUp of [...this.#writes]) giveUp();
      this.#isAsleep = true;
    };
    const wake = (): unknown => (this.#isAsleep = false);
    inject(DestroyRef).onDestroy(cache.zone.runOutsideAngular(() => watchPage(sleep, wake)));
  }

  follow(request: HttpRequest<unknown>, events: HttpEvents): HttpEvents {
    return defer(() => {
      const giveUp = (): void => afterWrite(this.cache, request, undefined);
      // An app may send a last write from its own `pagehide` listener.
      if (this.#isAsleep) giveUp();
      this.#writes.add(giveUp);
      return events.pipe(finalize(() => this.#writes.delete(giveUp)));
    });
  }
}
