import { ApplicationInitStatus, computed, effect, inject, untracked } from '@angular/core';
import { auditTime, filter, fromEvent, merge, takeUntil, tap } from 'rxjs';
import { trackScope } from '../common/current-scope';
import { OutboxContext } from '../common/outbox-context';
import { Queue } from '../queue/queue';
import { OutboxChannel } from '../queue/outbox-channel';
import { Optimistic } from './optimistic';
import { OutboxSender } from './outbox-sender';
import { WriteReceiver } from './write-receiver';

/** How long other tabs leave a write to the tab that made it, which has all its headers. */
const TAKEOVER_DELAY = 1000;

/** Makes the outbox drain by itself. Call it in an injection context. */
export function startTriggers(): void {
  const context = inject(OutboxContext);
  const queue = inject(Queue);
  const sender = inject(OutboxSender);
  const receiver = inject(WriteReceiver);
  const optimistic = inject(Optimistic);
  const channel = inject(OutboxChannel);
  const resume = (): void => void sender.resume();
  const restart = (): void => {
    optimistic.followScope();
    void sender.restart();
  };

  afterInitializers(context, () => {
    receiver.adoptPartingWrites();
    restart();
    onChange(context, () => trackScope(context.cache), restart);
    onChange(context, () => queue.trackSecret(), restart);
  });

  context.inBackground(() => {
    const visits = globalThis.document
      ? [fromEvent(document, 'visibilitychange').pipe(filter(() => !document.hidden))]
      : [];
    merge(fromEvent(globalThis, 'online'), ...visits)
      .pipe(takeUntil(context.destroyed))
      .subscribe(resume);

    fromEvent(globalThis, 'storage')
      .pipe(auditTime(TAKEOVER_DELAY), takeUntil(context.destroyed))
      .subscribe(() => receiver.adoptPartingWrites());

    channel.changes
      .pipe(
        tap(() => void queue.sync().catch(context.report)),
        auditTime(TAKEOVER_DELAY),
        takeUntil(context.destroyed),
      )
      .subscribe(() => void sender.sendDue());
  });
}

/** Interceptors and `scope` may depend on what the app's initializers load. */
function afterInitializers(context: OutboxContext, action: () => void): void {
  Promise.resolve()
    // Asked for later, since creating it runs the factories of those initializers.
    .then(() => context.cache.injector.get(ApplicationInitStatus).donePromise)
    .then(
      () => context.isDestroyed || action(),
      () => undefined, // The app is gone, or has failed to start and says so itself.
    );
}

function onChange({ cache }: OutboxContext, read: () => unknown, action: () => void): void {
  const value = computed(read);
  let last = untracked(value);
  effect(
    () => {
      if (value() !== last) untracked(action);
      last = value();
    },
    { injector: cache.injector },
  );
}
