import { inject, Injectable } from '@angular/core';
import { ɵsharesDevice as sharesDevice } from 'ngx-http-cache/storage';
import { unreadableWrite } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { hasAttachment } from '../record/body';
import { contentFromText, contentToText } from '../record/format';
import { draftOf, type Write } from '../record/write';

/**
 * Writes that were made as their page closed, when IndexedDB is too slow. They wait in
 * localStorage, which is written at once, until this page or another has moved them to the queue.
 */
@Injectable()
export class PartingWrites {
  readonly #context = inject(OutboxContext);
  readonly #prefix = `${JSON.stringify(this.#context.name)}:parting:`;
  readonly #isEncrypted = !!inject(SETTINGS).encryption;
  readonly #storage = sharesDevice() ? openLocalStorage() : undefined;
  /** The keys that this page has written or taken. */
  readonly #known = new Set<string>();
  #lastOrder = 0;

  /** False for a write that cannot be kept, since encrypting it or reading its file takes time. */
  keep(write: Write): boolean {
    if (!this.#storage || this.#isEncrypted || hasAttachment(write.request.body)) return false;
    const order = (this.#lastOrder = Math.max(this.#lastOrder + 1, write.createdAt));
    try {
      const value = JSON.stringify({ format: 1, order, content: contentToText(write) });
      this.#storage.setItem(this.#prefix + write.id, value);
      this.#known.add(this.#prefix + write.id);
      return true;
    } catch (error) {
      this.#context.report(error);
      return false;
    }
  }

  has(id: string): boolean {
    return !!this.#storage?.getItem(this.#prefix + id);
  }

  delete(id: string): void {
    this.#storage?.removeItem(this.#prefix + id);
    this.giveBack(id);
  }

  /** Lets `takeNew` give a write again that could not be queued. */
  giveBack(id: string): void {
    this.#known.delete(this.#prefix + id);
  }

  /** Those of other pages, oldest first and each once. One that cannot be opened is left in place. */
  takeNew(): Write[] {
    return Object.keys(this.#storage ?? {})
      .filter((key) => key.startsWith(this.#prefix) && !this.#known.has(key))
      .flatMap((key) => this.#open(key) ?? [])
      .sort((a, b) => a.order - b.order);
  }

  #open(key: string): Write | undefined {
    this.#known.add(key);
    try {
      const { format, order, content } = JSON.parse(this.#storage!.getItem(key)!);
      if (format !== 1) throw unreadableWrite();
      return { ...draftOf(key.slice(this.#prefix.length), contentFromText(content)), order };
    } catch (error) {
      this.#context.report(unreadableWrite(error));
      return undefined;
    }
  }
}

/** Whether the running code answers an event after which the page may never run again. */
export function isPageLeaving(): boolean {
  const type = globalThis.event?.type ?? '';
  if (type === 'visibilitychange') return document.hidden;
  return ['beforeunload', 'pagehide', 'unload', 'freeze'].includes(type);
}

function openLocalStorage(): Storage | undefined {
  try {
    return globalThis.localStorage;
  } catch {
    return undefined; // The user has blocked it.
  }
}
