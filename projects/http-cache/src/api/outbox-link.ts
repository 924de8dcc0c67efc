// How other entry points meet the outbox without importing it, and so without paying for it.

import { HttpResponse } from '@angular/common/http';
import { InjectionToken, type Signal } from '@angular/core';
import type { Observable } from 'rxjs';
import { CachedResponse } from '../model/cache-info';

interface Write {
  readonly id: string;
  readonly method: string;
  readonly url: string;
  readonly attempts: number;
}

export interface OutboxView {
  readonly pending: Signal<readonly Write[]>;
  readonly failed: Signal<readonly Write[]>;
  retry(id: string): Promise<unknown>;
  discard(id: string): Promise<unknown>;
  flush(): Promise<unknown>;
}

export const OUTBOX = /* @__PURE__ */ new InjectionToken<OutboxView>(ngDevMode ? 'Outbox' : '');

/** The 202 for a write that is queued. */
export class QueuedResponse extends CachedResponse {
  /** @param outcome Gives one value, to late subscribers too, and completes. */
  constructor(
    url: string,
    readonly outcome: Observable<'delivered' | 'dropped'>,
  ) {
    const accepted = new HttpResponse({ status: 202, statusText: 'Accepted', url });
    super(accepted, null, { source: 'queued', age: 0, key: url });
  }
}
