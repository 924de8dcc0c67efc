import type { App } from '../app';

export interface Page extends App {
  /** Ends the page as a browser does, with no word to its requests. */
  close(): void;
}

/** All apps of a spec share one window, so a real `pagehide` would reach every tab. */
export function asPage(open: () => App): Page {
  const listeners: EventListener[] = [];
  const { addEventListener } = window;
  window.addEventListener = (type, listener, options) => {
    if (type === 'pagehide') listeners.push(listener);
    addEventListener.call(window, type, listener, options);
  };
  try {
    const app = open();
    const close = () => {
      for (const listener of listeners) listener(new PageTransitionEvent('pagehide'));
      app.destroy();
    };
    return { ...app, close };
  } finally {
    window.addEventListener = addEventListener;
  }
}
