import { inject } from '@angular/core';
import { ɵisBrowser as isBrowser, ɵTabChannel as TabChannel } from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import type { Extension } from '../core/extension';
import type { Address } from '../model/address';
import type { Entry } from '../model/entry';
import type { Invalidation } from '../model/invalidation';
import type { Task } from '../model/storage-types';
import { matchesAny, type Selector } from '../model/target';
import { variesByCredential } from '../persistence/placement';
import { encodeRecord } from '../persistence/records/record-format';
import { attempt } from '../persistence/records/tasks';
import { Storages, type Written } from '../persistence/storages';
import {
  type Answered,
  canTravel,
  forTravel,
  type Message,
  type Saved,
  SYNCS_MEMORY,
} from './messages';
import { RemoteChanges } from './remote-changes';
import { RemovalLog } from './removal-log';

const MAX_QUESTIONS = 50;

/** Tells the other tabs of this one's deliberate changes, and hears of theirs. Wraps `Storages`. */
export class TabSync implements Partial<Extension> {
  /** The id of each entry that a tab has saved, once the others can read it. */
  readonly saves = new Subject<string>();
  readonly #syncsMemory = isBrowser() && inject(SYNCS_MEMORY, { optional: true, self: true });
  readonly #storages: Storages;
  readonly #log = new RemovalLog();
  readonly #remote: RemoteChanges;
  readonly #channel: TabChannel<Message>;
  readonly #questions = new Map<number, readonly Selector[]>();
  /** For an entry from `CacheManager.set`, the variants that it took the place of. */
  readonly #replaced = new WeakMap<Entry, Saved['replaced']>();

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {
    this.#storages = cache.extension(Storages)!;
    this.#remote = new RemoteChanges(cache, this.#storages, this.#log);
    this.#channel = new TabChannel(`ngx-http-cache:1:${cache.settings.namespace}`, {
      message: (message) => this.#attempt(this.#hear(message)),
      resumed: () => this.#remote.catchUp(),
    });
    this.#storages.written.subscribe((written) => this.#attempt(this.#announce(written)));
  }

  save(entry: Entry, replaced: Entry | undefined): void {
    this.cache.postdate(entry, this.#log.earliest);
    this.next.save(entry, replaced);
  }

  invalidate(invalidation: Invalidation): Promise<void> | void {
    const { selectors, reason, replacement } = invalidation;
    if (reason === 'remote') return this.next.invalidate(invalidation);
    const time = this.#log.add(selectors);
    if (replacement) {
      this.#replaced.set(replacement, { selectors, time });
      this.cache.postdate(replacement, this.#log.earliest);
    } else if (selectors.some(canTravel)) {
      this.#channel.post({ type: 'removed', selectors: selectors.filter(canTravel), time });
    }
    const durability = this.next.invalidate(invalidation);
    // Only afterwards, so that the answers include whatever was loaded meanwhile.
    const ask = (): void => this.#ask(selectors.filter(({ test }) => typeof test === 'function'));
    durability?.then(ask, ask);
    return durability;
  }

  *#announce({ entry, cause, name }: Written): Task<void> {
    const options = this.#storages.byName.get(entry.address.storage)?.options;
    if (cause !== 'set' && !this.#syncsMemory && !options?.isShared) return;
    const address = forTravel(entry.address);
    if (cause === 'touch') return this.#channel.post({ type: 'touched', address, name });

    const isReadable = name && options?.isShared;
    const travels = (isReadable ? options.lags : this.#syncsMemory) && !variesByCredential(entry);
    const release = this.cache.settings.version?.toString();
    const packet = travels ? yield* encodeRecord(entry, release) : undefined;
    const { requestedAt } = entry;
    const replaced = this.#replaced.get(entry);
    this.#channel.post({ type: 'saved', address, requestedAt, name, packet, replaced });
    this.saves.next(address.id);
  }

  #ask(selectors: readonly Selector[]): void {
    if (!selectors.length) return;
    const question = Math.random();
    const questions = this.#questions.set(question, selectors);
    if (questions.size > MAX_QUESTIONS) questions.delete(questions.keys().next().value!);
    this.#channel.post({ type: 'asked', question });
  }

  #onAnswer({ question, keys }: Answered): void {
    const predicates = this.#questions.get(question) ?? [];
    const selectors = keys
      .filter((key) => matchesAny(predicates, key as Address))
      .map(({ lookup }) => ({ lookup }));
    if (selectors.length) void this.cache.invalidate({ selectors, reason: 'automatic' });
  }

  *#hear(message: Message): Task<void> {
    switch (message.type) {
      case 'removed':
        return this.#remote.remove(message);
      case 'touched':
        return this.#remote.touch(message);
      case 'saved':
        yield* this.#remote.save(message);
        return this.saves.next(message.address.id);
      case 'asked': {
        const keys = this.#remote.addresses().map(({ key, lookup }) => ({ key, lookup }));
        return this.#channel.post({ type: 'answered', question: message.question, keys });
      }
      case 'answered':
        return this.#onAnswer(message);
    }
  }

  #attempt(task: Task<void>): void {
    attempt(task, (error) => this.cache.activity.report(error));
  }
}
