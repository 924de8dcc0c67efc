import { provideEnvironmentInitializer } from '@angular/core';
import { type CacheFeature, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { Attempts } from './delivery/attempts';
import { Callers } from './delivery/callers';
import { Courier } from './delivery/courier';
import { Results } from './delivery/results';
import { Turns } from './delivery/turns';
import { Host } from './host';
import { Intake } from './intake';
import { isOnServer } from './on-server';
import { type OutboxOptions, SETTINGS, toSettings } from './options';
import { Outbox } from './outbox';
import { Connection } from './queue/connection';
import { Queue } from './queue/queue';
import { Tabs } from './queue/tabs';
import { startTriggers } from './triggers';

/**
 * Keeps the writes marked with `viaOutbox` in IndexedDB until they are delivered, and provides
 * `Outbox`.
 *
 * @example
 * provideHttpCache({ scope: () => inject(Auth).userId() }, withOutbox());
 */
export function withOutbox(options: OutboxOptions = {}): CacheFeature {
  return {
    ɵproviders: [
      { provide: SETTINGS, useValue: toSettings(options) },
      [Host, Connection, Tabs, Queue, Turns, Callers, Results, Attempts, Courier, Intake, Outbox],
      { provide: OUTBOX, useExisting: Outbox },
      provideEnvironmentInitializer(() => {
        if (!isOnServer()) startTriggers();
      }),
    ],
  };
}
