import { DestroyRef, inject, NgZone } from '@angular/core';
import { sharesDevice } from './sandbox';

interface TabListener<Message> {
  /** Another tab, or another injector of this one, posted. It may run another release. */
  message(message: Message): void;
  /** The page came back from the back/forward cache, where it heard nothing. */
  resumed?(): void;
}

/**
 * A line to the other tabs, open until the injector is destroyed. Create it in an injection
 * context. The listener is called outside the Angular zone.
 *
 * It does nothing on a server, where it would connect different users' renders and keep the
 * process alive, nor in a test, nor where the browser has no `BroadcastChannel` to give.
 */
export class TabChannel<Message> {
  readonly #hasTabs = sharesDevice();
  readonly #zone = inject(NgZone);
  readonly #name: string;
  readonly #listener: TabListener<Message>;
  #channel?: BroadcastChannel;

  constructor(name: string, listener: TabListener<Message>) {
    this.#name = name;
    this.#listener = listener;
    if (!this.#hasTabs) return;

    inject(DestroyRef).onDestroy(() => {
      globalThis.removeEventListener?.('pagehide', this.#close);
      globalThis.removeEventListener?.('pageshow', this.#resume);
      this.#close();
    });
    this.#zone.runOutsideAngular(() => {
      // A message would evict the page from the back/forward cache.
      globalThis.addEventListener?.('pagehide', this.#close);
      globalThis.addEventListener?.('pageshow', this.#resume);
      this.#listen();
    });
  }

  /** Never throws. It works after closing too, for a write that ends while the page leaves. */
  post(message: Message): void {
    if (!this.#hasTabs) return;
    const channel = this.#channel ?? this.#open();
    try {
      channel?.postMessage(message);
    } catch {
      // It cannot be cloned, or the document is gone. Neither may fail the change that it announces.
    }
    if (channel !== this.#channel) channel?.close();
  }

  #open(): BroadcastChannel | undefined {
    try {
      return new BroadcastChannel(this.#name);
    } catch {
      return undefined; // Missing, or refused along with the rest of the origin's storage.
    }
  }

  #listen(): void {
    if (this.#channel) return;
    this.#channel = this.#open();
    this.#channel?.addEventListener('message', ({ data }: MessageEvent<Message>) =>
      this.#listener.message(data),
    );
  }

  readonly #close = (): void => {
    this.#channel?.close();
    this.#channel = undefined;
  };

  readonly #resume = ({ persisted }: PageTransitionEvent): void => {
    if (!persisted) return;
    this.#listen();
    this.#listener.resumed?.();
  };
}
