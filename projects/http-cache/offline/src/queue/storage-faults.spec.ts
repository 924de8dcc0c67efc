import { del, delMany, keys, promisifyRequest, set, type UseStore } from 'idb-keyval';
import { aesGcm } from 'ngx-http-cache/storage';
import { answered, codeOf, occupy, Origin, outcomesOf } from '../../../test/outbox';
import { KEY_DATABASE } from '../../../test/storage-tools';
import { passTime, pause, until } from '../../../test/time';

describe('the outbox on a failing storage', () => {
  const quota = new DOMException('Full', 'QuotaExceededError');
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  const faults = {
    full: () => spyOn(IDBObjectStore.prototype, 'put').and.throwError(quota),
    blocked: () => spyOn(indexedDB, 'open').and.throwError(new DOMException('', 'SecurityError')),
    aborting: () =>
      spyOn(IDBObjectStore.prototype, 'put').and.callFake(function (this: IDBObjectStore) {
        this.transaction.abort();
        return undefined as never;
      }),
  };
  for (const [name, cause] of Object.entries(faults)) {
    it(`gives the real outcome, never a 202, when it is ${name}`, async () => {
      cause();
      const tab = origin.open();
      const callers = await Promise.all([tab.write('a'), tab.write('b')]);
      expect(callers.map(({ bodies }) => bodies)).toEqual([[{ id: 1 }], [{ id: 2 }]]);

      origin.goOffline();
      expect((await tab.write('c')).error).toEqual(jasmine.objectContaining({ status: 0 }));
      expect(tab.pending()).toEqual([]);
      expect(tab.errors()).not.toEqual([]);
    });
  }

  it('stores no half of a write', async () => {
    const { put } = IDBObjectStore.prototype;
    spyOn(IDBObjectStore.prototype, 'put').and.callFake(function (
      this: IDBObjectStore,
      value,
      key,
    ) {
      if (key === 'head') throw quota;
      return put.call(this, value, key);
    });
    origin.goOffline();
    await origin.open().write(new Blob(['a']));
    expect(await origin.records()).toEqual([]);
  });

  it('refuses a write that it cannot store, rather than let it overtake', async () => {
    origin.answerWith(503);
    const tab = origin.open();
    await tab.write('a');
    origin.goOnline();
    faults.full();
    const { error } = await tab.write('b');
    expect([codeOf(error), (error as Error).cause]).toEqual([462, quota]);
    expect(origin.applied).toEqual([]);
  });

  it('does not send a delivered write again because it could not be removed', async () => {
    const remove = spyOn(IDBObjectStore.prototype, 'delete').and.callThrough();
    origin.backend.respond = (call) => {
      remove.and.throwError(quota);
      origin.accept(call);
    };
    const tab = origin.open();
    expect((await tab.write('a')).bodies).toEqual([{ id: 1 }]);
    await tab.outbox.flush();
    expect(await origin.records()).toHaveSize(1);

    remove.and.callThrough();
    await tab.outbox.flush();
    expect(await origin.records()).toEqual([]);
    expect(origin.applied).toHaveSize(1);
  });

  it('rejects a discard that it could not store, and keeps the write', async () => {
    origin.goOffline();
    const tab = origin.open();
    await tab.write('a');
    spyOn(IDBObjectStore.prototype, 'delete').and.throwError(quota);
    await expectAsync(tab.outbox.discard(tab.outbox.pending()[0].id)).toBeRejectedWith(quota);
    expect(tab.pending()).toEqual(['a']);
  });

  it('drains and discards on a full storage, and the other tabs follow', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    origin.goOffline();
    const [tab, sleeper] = [origin.open(), origin.open()];
    for (const body of 'abc') await tab.write(body);
    await sleeper.outbox.flush();
    const full = faults.full();
    await tab.outbox.discard(tab.outbox.pending()[1].id);
    origin.goOnline();
    await tab.outbox.flush();
    expect(tab.results.map(({ type }) => type)).toEqual(['discarded', 'delivered', 'delivered']);
    expect(await origin.records()).toEqual([]);

    full.and.callThrough();
    await tab.write('d');
    await tab.outbox.flush();
    await sleeper.outbox.flush();
    expect(origin.appliedBodies).toEqual(['a', 'c', 'd']);
  });

  it('tells another tab of a delivery on a full storage', async () => {
    origin.holdRequests();
    const other = origin.open();
    origin.open().start('a');
    const call = await origin.nextCall();
    await until(() => other.pending().length);
    faults.full();
    origin.accept(call);
    await until(() => !other.pending().length);
    expect(other.results.map(({ type }) => type)).toEqual(['delivered']);
  });

  const mishaps = { deleted: del, damaged: (key: string, use: UseStore) => set(key, 'junk', use) };
  for (const [name, spoil] of Object.entries(mishaps)) {
    it(`stops sending a write whose record was ${name} from outside`, async () => {
      origin.goOffline();
      const tab = origin.open();
      const outcomes = outcomesOf(await tab.write('a'));
      const [[key]] = await origin.records();
      await origin.raw((use) => spoil(key, use));
      origin.backend.respond = (call) => origin.backend.calls.length < 10 && call.fail(503);
      void tab.outbox.flush();

      await until(() => outcomes.length || origin.backend.open.length);
      expect(origin.backend.calls).toHaveSize(1);
      expect(tab.pending()).toEqual([]);
    });
  }

  for (const slow of ['outbox', 'keys']) {
    it(`waits longer than the cache would for the database of the ${slow}`, async () => {
      const release = await occupy(slow === 'keys' ? KEY_DATABASE : origin.database);
      origin.goOffline();
      const encryption = aesGcm({ secret: 's', iterations: 1 });
      const caller = origin.open({ outbox: slow === 'keys' ? { encryption } : {} }).start('a');
      await pause();
      passTime(4000);
      await release();
      expect((await answered(caller)).sources).toEqual(['queued']);
    });
  }

  it('gives up on a silent database, and does not store the write late', async () => {
    const tab = origin.open();
    await tab.outbox.flush();
    const release = await occupy(origin.database);

    origin.goOffline();
    const caller = tab.start('a');
    await pause();
    passTime(5000);
    expect((await answered(caller)).error).toEqual(jasmine.objectContaining({ status: 0 }));
    expect(tab.errorCodes()).toContain(464);

    await release();
    expect(await origin.records()).toEqual([]);
    await until(async () => (await tab.write('b')).sources[0] === 'queued');
  });

  it('tells of writes that the browser has erased, and carries on', async () => {
    origin.goOffline();
    const tab = origin.open();
    const outcomes = outcomesOf(await tab.write('a'));
    await promisifyRequest(indexedDB.deleteDatabase(origin.database));

    expect((await tab.write('b')).sources).toEqual(['queued']);
    expect(tab.pending()).toEqual(['b']);
    expect(outcomes).toEqual(['dropped', 'complete']);
    expect(tab.errorCodes()).toEqual([466]);
  });

  it('reads all the writes again when it has missed more than the log holds', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    origin.goOffline();
    const sleeper = origin.open();
    sleeper.manager.set('/todos', 1);
    const outcomes = outcomesOf(await sleeper.write('a'));
    const other = origin.open();
    origin.goOnline();
    await other.outbox.flush();
    origin.goOffline();
    await other.write('b');
    await origin.raw(async (store) => {
      const log = (await keys(store)).filter((key) => typeof key === 'number');
      await delMany(log, store);
    });

    await sleeper.outbox.flush();
    expect(sleeper.pending()).toEqual(['b']);
    expect(outcomes).toHaveSize(2);
    expect(sleeper.manager.peek('/todos')).toBeUndefined();
  });
});
