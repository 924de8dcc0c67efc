import { DestroyRef, inject, NgZone } from '@angular/core';
import { ɵsharesDevice as sharesDevice, ɵTabChannel as TabChannel } from 'ngx-http-cache/storage';

/** Says what to read again. Values themselves never travel. */
export interface Change {
  /** Absent for all keys. */
  readonly key?: string;
  /** Whether it was a `delete` or a `clear`. */
  readonly removed?: boolean;
}

/** Connects to the same store in other tabs. Call it in an injection context. */
export function otherTabs(prefix: string, heard: (change: Change) => void): TabChannel<Change> {
  if (sharesDevice()) {
    // A message can arrive before the localStorage write that it announces; this event cannot.
    const onStorage = ({ key }: StorageEvent): void => {
      if (key === null || key.includes(prefix)) heard({});
    };
    inject(NgZone).runOutsideAngular(() => globalThis.addEventListener?.('storage', onStorage));
    inject(DestroyRef).onDestroy(() => globalThis.removeEventListener?.('storage', onStorage));
  }
  return new TabChannel<Change>(prefix, {
    message: (change) => heard(change ?? {}),
    // Anything may have been removed meanwhile, so a load that is under way must not be stored.
    resumed: () => heard({ removed: true }),
  });
}
