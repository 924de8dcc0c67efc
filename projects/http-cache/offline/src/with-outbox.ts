import { provideEnvironmentInitializer } from '@angular/core';
import { type CacheFeature, ɵcore as core, ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { ɵisBrowser as isBrowser, type ɵtypes as types } from 'ngx-http-cache/storage';
import { type OutboxOptions, SETTINGS, toSettings } from './common/options';
import { OutboxContext } from './common/outbox-context';
import { Attempts } from './delivery/attempts';
import { provideBackendInterceptor } from './delivery/backend-interceptor';
import { Callers } from './delivery/callers';
import { Judge } from './delivery/judge';
import { Optimistic } from './delivery/optimistic';
import { OutboxSender } from './delivery/outbox-sender';
import { Reachability } from './delivery/reachability';
import { Results } from './delivery/results';
import { SendLock } from './delivery/send-lock';
import { Superseding } from './delivery/superseding';
import { Targets } from './delivery/targets';
import { startTriggers } from './delivery/triggers';
import { WriteReceiver } from './delivery/write-receiver';
import { OptimisticReads } from './optimistic-reads';
import { Outbox } from './outbox';
import { Connection } from './queue/connection';
import { OutboxChannel } from './queue/outbox-channel';
import { PartingWrites } from './queue/parting-writes';
import { Queue } from './queue/queue';

/**
 * Keeps the writes marked with `viaOutbox` in IndexedDB until they are delivered, and provides
 * `Outbox`.
 *
 * @example
 * provideHttpCache({ scope: () => inject(Auth).userId() }, withOutbox());
 */
export function withOutbox(options?: types.Nullable<OutboxOptions> | null): CacheFeature {
  const settings = toSettings(options);
  return {
    ɵproviders: [
      { provide: SETTINGS, useValue: settings },
      [
        OutboxContext,
        Connection,
        OutboxChannel,
        Queue,
        PartingWrites,
        Optimistic,
        Targets,
        Superseding,
        Reachability,
        Judge,
        SendLock,
        Callers,
        Results,
        Attempts,
        OutboxSender,
        WriteReceiver,
        Outbox,
      ],
      { provide: OUTBOX, useExisting: Outbox },
      provideBackendInterceptor(),
      settings.optimistic ? core.provideExtensions(OptimisticReads) : [],
      provideEnvironmentInitializer(() => {
        if (isBrowser()) startTriggers();
      }),
    ],
  };
}
