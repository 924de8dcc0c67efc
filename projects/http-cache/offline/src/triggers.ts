import { ApplicationInitStatus, computed, effect, inject, untracked } from '@angular/core';
import { auditTime, filter, fromEvent, merge, takeUntil, tap } from 'rxjs';
import { trackScope } from './current-scope';
import { Courier } from './delivery/courier';
import { Host } from './host';
import { Queue } from './queue/queue';
import { Tabs } from './queue/tabs';

/** The head start of the tab that made a write, which has its caller and all its headers. */
const TAKEOVER_DELAY = 1000;

/** Makes the outbox drain by itself. Call it in an injection context. */
export function startTriggers(): void {
  const host = inject(Host);
  const queue = inject(Queue);
  const courier = inject(Courier);
  const tabs = inject(Tabs);
  const resume = (): void => void courier.resume();

  afterInitializers(host, () => {
    resume();
    onChange(host, () => trackScope(host.cache), resume);
    onChange(host, () => queue.trackSecret(), resume);
  });

  host.inBackground(() => {
    const visits = globalThis.document
      ? [fromEvent(document, 'visibilitychange').pipe(filter(() => !document.hidden))]
      : [];
    merge(fromEvent(globalThis, 'online'), ...visits)
      .pipe(takeUntil(host.destroyed))
      .subscribe(resume);

    tabs.changes
      .pipe(
        tap(() => void queue.sync().catch(host.report)),
        auditTime(TAKEOVER_DELAY),
        takeUntil(host.destroyed),
      )
      .subscribe(() => void courier.wake());
  });
}

/** Interceptors and `scope` may depend on what the app's initializers load. */
function afterInitializers(host: Host, action: () => void): void {
  Promise.resolve()
    // Asked for later, since creating it runs the factories of those initializers.
    .then(() => host.cache.injector.get(ApplicationInitStatus).donePromise)
    .then(
      () => host.isDestroyed || action(),
      () => undefined, // The app is gone, or has failed to start and says so itself.
    );
}

function onChange({ cache }: Host, read: () => unknown, action: () => void): void {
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
