// How the devtools meet the outbox without importing it, and so without paying for it.

import { InjectionToken, type Signal } from '@angular/core';

interface Write {
  readonly id: string;
  readonly method: string;
  readonly url: string;
  readonly attempts: number;
}

export interface OutboxView {
  readonly pending: Signal<readonly Write[]>;
  readonly failed: Signal<readonly Write[]>;
  readonly state: Signal<string>;
  retry(id: string): Promise<unknown>;
  discard(id: string): Promise<unknown>;
  flush(): Promise<unknown>;
}

export const OUTBOX = /* @__PURE__ */ new InjectionToken<OutboxView>(ngDevMode ? 'Outbox' : '');
