import type { App } from './app';

/** Caches the URLs, and gives a function that tells what has become of each. */
export function fill(app: App, urls: string[], options?: Parameters<App['get']>[1]) {
  for (const url of urls) {
    app.get(url, options);
    app.backend.last.reply(url);
  }
  const sourceOf = (url: string) => app.get(url, { ...options, policy: 'cache-only' }).sources[0];
  return () => ({
    outdated: urls.filter((url) => sourceOf(url) === 'stale'),
    deleted: urls.filter((url) => !sourceOf(url)),
  });
}

export const UNCHANGED = { outdated: [], deleted: [] };
