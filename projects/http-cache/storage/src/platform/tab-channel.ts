import { DestroyRef, inject, NgZone } from '@angular/core';
import { sharesDevice } from './sandbox';
import { watchPage } from './page-lifecycle';

interface TabListener<Message> {
  /** Another tab, or another injector of this one, posted. It may run another release. */
  message(message: Message): void;
  /** The page was frozen or in the back/forward cache, and heard nothing meanwhile. */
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
  readonly #name: string;
  readonly #listener: TabListener<Message>;
  #channel?: BroadcastChannel;

  constructor(name: string, listener: TabListener<Message>) {
    this.#name = name;
    this.#listener = listener;
    if (!this.#hasTabs) return;

    const destroyRef = inject(DestroyRef);
    destroyRef.onDestroy(this.#close);
    inject(NgZone).runOutsideAngular(() => {
      // A message would evict the page from the back/forward cache, or pile up while it is frozen.
      destroyRef.onDestroy(watchPage(this.#close, this.#resume));
      this.#listen();
    });
  }

  /** Never throws. It works after closing too, for a write that ends while the page leaves. */
  post(message: Message): void {
    if (!this.#hasTabs) return;
    const channel = this.#channel ?? openChannel(this.#name);
    try {
      channel?.postMessage(message);
    } catch {
      // It cannot be cloned, or the document is gone. Neither may fail the change that it announces.
    }
    if (channel !== this.#channel) channel?.close();
  }

  #listen(): void {
    if (this.#channel) return;
    this.#channel = openChannel(this.#name);
    this.#channel?.addEventListener('message', ({ data }: MessageEvent<Message>) =>
      this.#listener.message(data),
    );
  }

  readonly #close = (): void => {
    this.#channel?.close();
    this.#channel = undefined;
  };

  readonly #resume = (): void => {
    this.#listen();
    this.#listener.resumed?.();
  };
}

export function openChannel(name: string): BroadcastChannel | undefined {
  try {
    return new BroadcastChannel(name);
  } catch {
    return undefined; // Missing, or refused along with the rest of the origin's storage.
  }
}
