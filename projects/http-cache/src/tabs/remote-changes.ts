import { ɵwait as wait } from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import { type Address } from '../model/address';
import type { Task } from '../model/storage-types';
import { exactly, matchesAny, type Selector } from '../model/target';
import { decodeEntry } from '../persistence/records/record-format';
import { start } from '../persistence/records/tasks';
import type { Storages } from '../persistence/storages';
import type { Removed, Saved, Touched } from './messages';
import type { RemovalLog } from './removal-log';

/** Does in this tab what another tab has done. */
export class RemoteChanges {
  constructor(
    private readonly cache: CacheState,
    private readonly storages: Storages,
    private readonly log: RemovalLog,
  ) {}

  /** Of the entries in memory and the flights. */
  addresses(): Address[] {
    const { memory, flights } = this.cache;
    return [...memory.select({}), ...flights.current.values()].map(({ address }) => address);
  }

  remove(removed: Removed): void {
    this.#deleteRecords(removed);
    this.#invalidate(removed.selectors);
  }

  *save({ address, requestedAt, name, packet, replaced }: Saved): Task<void> {
    const { cache, storages } = this;
    const { id } = address;
    const storage = storages.byName.get(address.storage);
    if (name) storage?.records.index.doubt(name);
    if (replaced) this.#dropVariants(replaced, id);

    const held = cache.memory.get(id);
    // The other tab will hear of this newer entry, and give way.
    if (held && held.requestedAt > requestedAt) return;
    if (this.log.outdates(address, requestedAt)) {
      storage?.discard(address, requestedAt);
      if (held) this.#invalidate([exactly(address)]);
      return;
    }

    const flight = cache.flights.current.get(id);
    if (flight && (replaced || flight.requestedAt <= requestedAt)) cache.detachFlight(id);
    cache.displace(id);
    // This tab's older record may have been written over the newer one.
    if (held) storages.byName.get(held.address.storage)?.discard(address, requestedAt - 1);
    storage?.outdateReads(address);

    const release = cache.settings.version?.toString();
    // What can be read later stays out of memory until this tab has a use for it.
    const isWanted = held || flight || !(name && storage?.options.isShared);
    const entry = isWanted && packet && decodeEntry(packet, address.storage, release);
    if (entry) {
      storages.receive(entry);
      if (storage && !storage.options.isShared) void start(storage.write(entry, 'set'));
    } else if (storage && name && (held || flight)) {
      yield* wait(storage.read(address, storages.receive));
    }
    // With nothing to read, views must not ask again: each reply would make the other tab ask too.
    if (entry || name) cache.activity.emit('set', address);
    else if (held) cache.activity.emit('evict', address);
  }

  touch({ address, name }: Touched): void {
    const { cache } = this;
    if (name) this.storages.byName.get(address.storage)?.records.index.doubt(name);
    const flight = cache.flights.current.get(address.id);
    if (flight) cache.joinFlight(flight, address);
    const entry = cache.use(address.id);
    if (entry) cache.touch(entry, address, Math.max(entry.readAt, Date.now()), true);
  }

  /** After a time in which messages were missed, only the shared storages can be trusted. */
  catchUp(): void {
    for (const storage of this.storages.byName.values()) {
      if (storage.options.isShared) storage.records.index.doubtAll();
      else void start(storage.remove({ selectors: [{}], cause: 'upkeep' }));
    }
    this.#invalidate([{}]);
  }

  #dropVariants(replaced: Omit<Removed, 'type'>, keptId: string): void {
    this.#deleteRecords(replaced);
    const others = this.addresses().filter(
      (address) => address.id !== keptId && matchesAny(replaced.selectors, address),
    );
    if (others.length) this.#invalidate(others.map(exactly));
  }

  #invalidate(selectors: readonly Selector[]): void {
    void this.cache.invalidate({ selectors, reason: 'remote' });
  }

  /** The other tab deletes the records it finds, but this one may be writing more. */
  #deleteRecords({ selectors, time }: Omit<Removed, 'type'>): void {
    this.log.add(selectors, time);
    void start(this.storages.remove({ selectors, cause: 'upkeep', until: time }));
  }
}
