import { inject, Injectable } from '@angular/core';
import { ɵsharesDevice as sharesDevice, ɵwatchPage as watchPage } from 'ngx-http-cache/storage';
import { unreadableWrite } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { hasAttachment } from '../record/body';
import { contentFromText, contentToText } from '../record/format';
import { draftOf, type Write } from '../record/write';

/**
 * Writes that were not stored yet as their page closed, when IndexedDB is too slow. They wait in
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
  /** This page's writes that are on their way to the queue, oldest first. */
  readonly #watched = new Set<Write>();
  #lastOrder = 0;

  constructor() {
    if (!this.#storage) return;
    const stop = this.#context.inBackground(() => watchPage(() => this.#keepAll()));
    this.#context.destroyed.subscribe(stop);
  }

  /** Keeps a new write if the page closes before `unwatch`, or is closing already. */
  watch(write: Write): void {
    this.#watched.add(write);
    if (isPageLeaving()) this.#keepAll();
  }

  unwatch(write: Write): void {
    this.#watched.delete(write);
  }

  /** Whether no other page has queued a write that was kept; `undefined` for any other write. */
  isWanted(id: string): boolean | undefined {
    const key = this.#prefix + id;
    return this.#known.has(key) ? !!this.#storage!.getItem(key) : undefined;
  }

  delete(id: string): void {
    if (this.#known.delete(this.#prefix + id)) this.#storage!.removeItem(this.#prefix + id);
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

  #keepAll(): void {
    for (const write of this.#watched) this.#keep(write);
    this.#watched.clear();
  }

  /** Some cannot be kept, since encrypting them or reading their files takes time. */
  #keep(write: Write): void {
    if (!this.#storage || this.#isEncrypted || hasAttachment(write.request.body)) return;
    const order = (this.#lastOrder = Math.max(this.#lastOrder + 1, write.createdAt));
    try {
      const value = JSON.stringify({ format: 1, order, content: contentToText(write) });
      this.#storage.setItem(this.#prefix + write.id, value);
      this.#known.add(this.#prefix + write.id);
    } catch (error) {
      this.#context.report(error);
    }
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
