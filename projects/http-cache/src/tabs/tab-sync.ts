import { inject } from '@angular/core';
import {
  ɵisBrowser as isBrowser,
  ɵisPromise as isPromise,
  ɵTabChannel as TabChannel,
  ɵwait as wait,
} from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import type { Extension, Read } from '../core/extension';
import type { Address } from '../model/address';
import type { Entry } from '../model/entry';
import type { Invalidation } from '../model/invalidation';
import type { MaybePromise, Task } from '../model/storage-types';
import { matchesAny, type Selector } from '../model/target';
import { canTravel, type Decision } from '../persistence/log/decision';
import { variesByCredential } from '../persistence/placement';
import { encodeRecord } from '../persistence/records/record-format';
import { attempt } from '../persistence/records/tasks';
import { Storages, type Written } from '../persistence/storages';
import { catchUp } from './catch-up';
import { type Answered, forTravel, type Message, type Saved, SYNCS_MEMORY } from './messages';
import { RemoteChanges } from './remote-changes';

const MAX_QUESTIONS = 50;

/** Tells the other tabs of this one's deliberate changes, and hears of theirs. Wraps `Storages`. */
export class TabSync implements Partial<Extension> {
  /** The id of each entry that a tab has saved, once the others can read it. */
  readonly saves = new Subject<string>();
  readonly #syncsMemory = isBrowser() && inject(SYNCS_MEMORY, { optional: true, self: true });
  readonly #storages: Storages;
  readonly #remote: RemoteChanges;
  readonly #channel: TabChannel<Message>;
  readonly #questions = new Map<number, Pick<Invalidation, 'selectors' | 'kept'>>();
  /** For an entry from `CacheManager.set`, the variants that it took the place of. */
  readonly #replaced = new WeakMap<Entry, Saved['replaced']>();
  readonly #origins = new WeakMap<Entry, Saved['origin']>();
  /** While the page catches up after waking. Reads and messages wait for it. */
  #waking: PromiseLike<unknown> | undefined;

  constructor(
    private readonly cache: CacheState,
    private readonly next: Extension,
  ) {
    this.#storages = cache.extension(Storages)!;
    this.#remote = new RemoteChanges(cache, this.#storages);
    this.#channel = new TabChannel(`ngx-http-cache:1:${cache.settings.namespace}`, {
      message: (message) => this.#attempt(this.#hear(message)),
      resumed: () => this.#wake(),
    });
    this.#storages.decided.subscribe((decided) => this.#tell(...decided));
    this.#storages.written.subscribe((written) => this.#attempt(this.#announce(written)));
  }

  load(read: Read): MaybePromise<void> {
    return this.#waking ? this.#waking.then(() => this.load(read)) : this.next.load(read);
  }

  loadAll(selectors: readonly Selector[]): MaybePromise<void> {
    return this.#waking?.then(() => this.loadAll(selectors)) ?? this.next.loadAll(selectors);
  }

  save(entry: Entry, replaced: Entry | undefined): void {
    this.#origins.set(entry, this.#remote.originOf(entry.requestedAt));
    if (!entry.outdated) this.cache.postdate(entry, this.#remote.timeAfter(entry.address));
    this.next.save(entry, replaced);
  }

  invalidate(invalidation: Invalidation): Promise<void> | void {
    const durability = this.next.invalidate(invalidation);
    // Only afterwards, so that the answers include whatever was loaded meanwhile.
    const ask = (): void => this.#ask(invalidation);
    durability?.then(ask, ask);
    return durability;
  }

  #tell(decision: Decision, { replacement, uncertainFor }: Invalidation): void {
    const { id, time, kept } = decision;
    const selectors = decision.selectors.filter(canTravel);
    this.#remote.note(decision);
    if (replacement) {
      this.#replaced.set(replacement, { selectors, time });
      this.cache.postdate(replacement, time + 1);
    } else if (selectors.length) {
      this.#channel.post({ type: 'removed', selectors, time, id, kept, uncertainFor });
    }
  }

  #wake(): void {
    const start = (): MaybePromise<void> =>
      this.#attempt(catchUp(this.cache, this.#storages, this.#remote));
    const caughtUp = this.#waking ? this.#waking.then(start) : start();
    if (!isPromise(caughtUp)) return;
    const waking = (this.#waking = caughtUp.then(() => {
      if (this.#waking === waking) this.#waking = undefined;
    }));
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
    const { requestedAt, outdated } = entry;
    const replaced = this.#replaced.get(entry);
    const origin = this.#origins.get(entry);
    const saved = { address, requestedAt, outdated, name, packet, replaced, origin };
    this.#channel.post({ type: 'saved', ...saved });
    this.saves.next(address.id);
  }

  #ask({ selectors: all, kept }: Invalidation): void {
    const selectors = all.filter(({ test }) => typeof test === 'function');
    if (!selectors.length) return;
    const question = Math.random();
    const questions = this.#questions.set(question, { selectors, kept });
    if (questions.size > MAX_QUESTIONS) questions.delete(questions.keys().next().value!);
    this.#channel.post({ type: 'asked', question });
  }

  #onAnswer({ question, keys }: Answered): void {
    const { selectors: predicates = [], kept } = this.#questions.get(question) ?? {};
    const selectors = keys
      .filter((key) => matchesAny(predicates, key as Address))
      .map(({ lookup }) => ({ lookup }));
    if (selectors.length) void this.cache.invalidate({ selectors, reason: 'automatic', kept });
  }

  *#hear(message: Message): Task<void> {
    while (this.#waking) yield* wait(this.#waking);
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

  #attempt(task: Task<void>): MaybePromise<void> {
    return attempt(task, (error) => this.cache.activity.report(error));
  }
}
