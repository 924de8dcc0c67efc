import { provideEnvironmentInitializer } from '@angular/core';
import { type CacheFeature, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { Attempts } from './delivery/attempts';
import { Callers } from './delivery/callers';
import { OutboxSender } from './delivery/outbox-sender';
import { Results } from './delivery/results';
import { SendLock } from './delivery/send-lock';
import { OutboxContext } from './common/outbox-context';
import { WriteReceiver } from './delivery/write-receiver';
import { type OutboxOptions, SETTINGS, toSettings } from './common/options';
import { Outbox } from './outbox';
import { Connection } from './queue/connection';
import { Queue } from './queue/queue';
import { OutboxChannel } from './queue/outbox-channel';
import { startTriggers } from './delivery/triggers';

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
      [
        OutboxContext,
        Connection,
        OutboxChannel,
        Queue,
        SendLock,
        Callers,
        Results,
        Attempts,
        OutboxSender,
        WriteReceiver,
        Outbox,
      ],
      { provide: OUTBOX, useExisting: Outbox },
      provideEnvironmentInitializer(() => {
        if (isBrowser()) startTriggers();
      }),
    ],
  };
}
