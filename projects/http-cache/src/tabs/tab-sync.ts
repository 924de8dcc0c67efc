import { ɵTabChannel as TabChannel } from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import type { CacheState } from '../core/cache-state';
import { matchesAny, type Selector } from '../model/target';
import type { Entry } from '../model/entry';
import { variesByCredential } from '../persistence/placement';
import { encodeRecord } from '../persistence/records/record-format';
import { type Peers, Storages } from '../persistence/storages';
import { attempt } from '../persistence/records/tasks';
import type { Address } from '../model/address';
import { RemoteChanges } from './remote-changes';
import { type Answered, canTravel, forTravel, type Message, type Saved } from './messages';
import { RemovalLog } from './removal-log';
import type { Task } from '../model/storage-types';

const MAX_QUESTIONS = 50;

/** Tells the other tabs of this one's deliberate changes. Create it in an injection context. */
export class TabSync implements Peers {
  /** Set by `withTabSync`: entries in memory travel too. */
  syncsMemory = false;
  /** The id of each entry that a tab has saved, once the others can read it. */
  readonly saves = new Subject<string>();
  readonly #cache: CacheState;
  readonly #storages: Storages;
  readonly #log = new RemovalLog();
  readonly #remote: RemoteChanges;
  readonly #channel: TabChannel<Message>;
  readonly #questions = new Map<number, readonly Selector[]>();

  private constructor(cache: CacheState, storages: Storages) {
    this.#cache = cache;
    this.#storages = storages;
    this.#remote = new RemoteChanges(cache, storages, this.#log);
    this.#channel = new TabChannel(`ngx-http-cache:1:${cache.settings.namespace}`, {
      message: (message) => attempt(this.#hear(message), (error) => cache.activity.report(error)),
      resumed: () => this.#remote.catchUp(),
    });
  }

  static of(cache: CacheState): TabSync {
    const storages = Storages.of(cache);
    return (storages.peers ??= new TabSync(cache, storages)) as TabSync;
  }

  removing(all: readonly Selector[]): () => void {
    const time = this.#log.add(all);
    const selectors = all.filter(canTravel);
    if (selectors.length) this.#channel.post({ type: 'removed', selectors, time });
    // Only afterwards, so that the answers include whatever was loaded meanwhile.
    return () => this.#ask(all.filter(({ test }) => typeof test === 'function'));
  }

  saving(entry: Entry, variants?: readonly Selector[]): (name?: string) => void {
    const replaced = variants && { selectors: variants, time: this.#log.add(variants) };
    entry.requestedAt = this.#log.after(entry.requestedAt);
    return (name) => {
      if (!replaced && !this.#isShared(entry.address)) return;
      const { address, requestedAt } = entry;
      const saved: Saved = {
        type: 'saved',
        address: forTravel(address),
        requestedAt,
        name,
        replaced,
      };
      attempt(this.#announce(saved, entry), (error) => this.#cache.activity.report(error));
    };
  }

  touched({ address }: Entry, name: string | undefined): void {
    if (this.#isShared(address))
      this.#channel.post({ type: 'touched', address: forTravel(address), name });
  }

  #isShared({ storage }: Address): boolean {
    return this.syncsMemory || !!this.#storages.byName.get(storage)?.options.isShared;
  }

  *#announce(saved: Saved, entry: Entry): Task<void> {
    const { address } = saved;
    const options = this.#storages.byName.get(address.storage)?.options;
    const isReadable = saved.name && options?.isShared;
    const travels = (isReadable ? options.lags : this.syncsMemory) && !variesByCredential(entry);
    const release = this.#cache.settings.version?.toString();
    const packet = travels ? yield* encodeRecord(entry, release) : undefined;
    this.#channel.post({ ...saved, packet });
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
    if (selectors.length) void this.#cache.invalidate(selectors);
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
}
