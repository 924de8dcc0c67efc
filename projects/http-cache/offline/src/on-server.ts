import { inject, PLATFORM_ID } from '@angular/core';

/** A render has nowhere to keep a write and no later time to send it, so it has no queue. */
export function isOnServer(): boolean {
  return inject(PLATFORM_ID) === 'server';
}
