import { isPlatformBrowser } from '@angular/common';
import { DestroyRef, inject, PLATFORM_ID, provideEnvironmentInitializer } from '@angular/core';
import { CacheManager } from 'ngx-http-cache';

export const serverPush = provideEnvironmentInitializer(() => {
  if (!isPlatformBrowser(inject(PLATFORM_ID))) return;
  const cache = inject(CacheManager);
  const source = new EventSource('/api/changes');
  source.onmessage = ({ data }) => void cache.revalidate({ prefix: data });
  // Anything may have changed while there was no connection.
  source.onopen = () => void cache.revalidate({ prefix: '' });
  inject(DestroyRef).onDestroy(() => source.close());
});
