/**
 * Calls `sleep` just before the page stops running, because it is frozen or left, and `wake` when
 * it runs again. Either may be called twice in a row. Gives the function that stops watching.
 */
export function watchPage(sleep: () => void, wake?: () => void): () => void {
  const watching = new AbortController();
  const { signal } = watching;
  const listen = (type: string, listener: (event: Event) => void, capture?: boolean): void =>
    globalThis.addEventListener?.(type, listener, { signal, capture });

  listen('pagehide', sleep);
  listen('pageshow', (event) => (event as PageTransitionEvent).persisted && wake?.());
  // These two are fired at the document and do not bubble.
  listen('freeze', sleep, true);
  listen('resume', () => wake?.(), true);
  return () => watching.abort();
}
