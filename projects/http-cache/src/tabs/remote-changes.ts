import { ɵwait as wait } from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import { type Address } from '../model/address';
import type { Task } from '../model/storage-types';
import { exactly, matchesAny, type Selector } from '../model/target';
import { covers, type Removal } from '../persistence/log/decision';
import { decodeEntry } from '../persistence/records/record-format';
import { start } from '../persistence/records/tasks';
import type { Storages } from '../persistence/storages';
import type { Origin, Removed, Saved, Touched } from './messages';

const MAX_RECENT = 50;

/** Does in this tab what another tab has done. */
export class RemoteChanges {
  /** The latest decisions of all tabs, with which a message may have crossed. */
  readonly #recent: (Removal & Pick<Removed, 'id'>)[] = [];

  constructor(
    private readonly cache: CacheState,
    private readonly storages: Storages,
  ) {}

  /** Of the entries in memory and the flights. */
  addresses(): Address[] {
    const { memory, flights } = this.cache;
    return [...memory.select({}), ...flights.current.values()].map(({ address }) => address);
  }

  /** Notes a decision of any tab. */
  note({ id, selectors, time, kept }: Omit<Removed, 'type'>): void {
    const recent = this.#recent;
    if (recent.push({ id, selectors, time, kept, cause: 'upkeep' }) > MAX_RECENT) recent.shift();
    this.storages.earliest = Math.max(this.storages.earliest, time + 1);
  }

  /** The first time after the recent decisions about an address, even within one millisecond. */
  timeAfter(address: Address): number {
    const about = this.#recent.filter(({ selectors }) => matchesAny(selectors, address));
    return Math.max(0, ...about.map(({ time }) => time! + 1));
  }

  /** For a reply that is stored now. */
  originOf(sentAt: number): Origin {
    const later = this.#recent.filter(({ time = 0 }) => time >= sentAt);
    return { sentAt, applied: later.flatMap(({ id }) => id ?? []) };
  }

  /** `storages` are those that have yet to hear of it. */
  remove(removed: Omit<Removed, 'type'>, storages = [...this.storages.byName.values()]): void {
    const { selectors, time, kept, uncertainFor, id = Math.random() } = removed;
    const uncertainUntil = uncertainFor ? Date.now() + uncertainFor : undefined;
    this.note(removed);
    for (const storage of storages) {
      storage.decider.hear({ id, time, selectors, kept, uncertainUntil, cause: 'upkeep' });
    }
    void this.cache.invalidate({ selectors, reason: 'remote', kept, uncertainFor });
  }

  *save(saved: Saved): Task<void> {
    const { address, requestedAt, outdated, name, packet, replaced } = saved;
    const { cache, storages } = this;
    const { id } = address;
    const storage = storages.byName.get(address.storage);
    if (name) storage?.records.index.doubt(name);
    if (replaced) this.#dropVariants(replaced, id);

    const held = cache.memory.get(id);
    // The other tab will hear of this newer entry, and give way.
    if (held && held.requestedAt > requestedAt) return;
    const crossed = this.#crossedBy(saved);
    if (crossed.some(({ kept }) => !kept)) {
      storage?.discard(address, requestedAt);
      if (held) this.#invalidate([exactly(address)]);
      return;
    }

    const isOutdated = outdated || crossed.length > 0;
    // Even if that tab has outdated the entry since, it may have written the record as fresh.
    if (storage && crossed.length) {
      const selectors = [exactly(address)];
      void start(storage.remove({ selectors, kept: true, cause: 'upkeep', until: requestedAt }));
    }
    const flight = cache.flights.current.get(id);
    if (flight && (replaced || flight.requestedAt <= requestedAt)) cache.detachFlight(id);
    cache.displace(id);
    // This tab's older record may have been written over the newer one.
    if (held) storages.byName.get(held.address.storage)?.giveWay(address, requestedAt, !!name);
    storage?.outdateReads(address);

    const release = cache.settings.version?.toString();
    // What can be read later stays out of memory until this tab has a use for it.
    const isWanted = held || flight || !(name && storage?.options.isShared);
    const entry = isWanted && packet && decodeEntry(packet, address.storage, release);
    if (entry) {
      storages.receive(Object.assign(entry, { outdated: isOutdated }));
      if (storage && !storage.options.isShared) void start(storage.write(entry, 'set'));
    } else if (storage && name && (held || flight)) {
      yield* wait(storage.read(address, storages.receive));
    }
    // With nothing to read, views must not ask again: each reply would make the other tab ask too.
    // The same goes for an outdated entry.
    if (!entry && !name) {
      if (held) cache.activity.emit('evict', address);
    } else if (!isOutdated) cache.activity.emit('set', address);
  }

  touch({ address, name }: Touched): void {
    const { cache } = this;
    if (name) this.storages.byName.get(address.storage)?.records.index.doubt(name);
    const flight = cache.flights.current.get(address.id);
    if (flight) cache.joinFlight(flight, address);
    const entry = cache.use(address.id);
    if (entry) cache.touch(entry, address, Math.max(entry.readAt, Date.now()), true);
  }

  /** The decisions that cover an entry, and that its tab had yet to hear of when it saved that. */
  #crossedBy({ address, requestedAt, origin }: Saved): Removal[] {
    return this.#recent.filter((removal) =>
      origin && removal.id !== undefined
        ? !origin.applied.includes(removal.id) &&
          covers(removal, { address, requestedAt: origin.sentAt })
        : covers(removal, { address, requestedAt }),
    );
  }

  #dropVariants(replaced: NonNullable<Saved['replaced']>, keptId: string): void {
    const { selectors, time } = replaced;
    this.note(replaced);
    // The other tab deletes the records it finds, but this one may be writing more.
    for (const storage of this.storages.byName.values()) {
      void start(storage.remove({ selectors, cause: 'upkeep', until: time }));
    }
    const others = this.addresses().filter(
      (address) => address.id !== keptId && matchesAny(selectors, address),
    );
    if (others.length) this.#invalidate(others.map(exactly));
  }

  #invalidate(selectors: readonly Selector[]): void {
    void this.cache.invalidate({ selectors, reason: 'remote' });
  }
}
