import type { CacheOptions } from 'ngx-http-cache';
import type { App } from './app';
import { until } from './time';

/** What a page finds of each URL without the network: `'fresh'`, `'outdated'` or `'deleted'`. */
export async function fatesIn(page: App, urls: string[], options?: CacheOptions) {
  const fates: string[] = [];
  for (const url of urls) {
    const read = page.get(url, { ...options, policy: 'cache-only' });
    await until(() => read.isComplete || read.error);
    fates.push(read.error ? 'deleted' : read.sources[0] === 'stale' ? 'outdated' : 'fresh');
  }
  return fates;
}

/** The events of a page that is left. They reach every app that is open. */
export function leavePage() {
  dispatchEvent(new PageTransitionEvent('pagehide', { persisted: true }));
  return () => void dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
}
