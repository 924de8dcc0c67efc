import { get, set, setMany } from 'idb-keyval';
import { Origin } from '../../../test/outbox';

/** Counts the requests made of IndexedDB, and the records and keys that they bring back. */
function countStorageWork() {
  const work = { units: 0 };
  const prototype = IDBObjectStore.prototype as unknown as Record<string, () => IDBRequest>;
  for (const name of ['get', 'getAll', 'getAllKeys', 'put', 'delete']) {
    const original = prototype[name];
    spyOn(prototype, name).and.callFake(function (this: IDBObjectStore, ...args) {
      const request = original.apply(this, args);
      work.units++;
      if (name.startsWith('getAll')) {
        request.addEventListener('success', () => (work.units += request.result.length));
      }
      return request;
    });
  }
  return work;
}

const BATCH = 20;

/** An origin with this many pending writes: a real one, and copies of its record. */
async function originWith(length: number) {
  const origin = new Origin();
  origin.goOffline();
  const tab = origin.open();
  await tab.write('a');
  tab.destroy();
  const [[, record]] = await origin.records();
  const copies = Array.from({ length: length - 1 }, (_, order): [string, unknown] => [
    `write:${order}`,
    { ...(record as object), order },
  ]);
  await origin.raw((store) => setMany(copies, store));
  return origin;
}

describe('a long outbox', () => {
  it('costs as much storage work per write at 5,000 as at 50', async () => {
    const origins = [await originWith(50), await originWith(5000)];
    const work = countStorageWork();
    const costOf = async (action: () => Promise<unknown>) => {
      work.units = 0;
      await action();
      return work.units;
    };

    const costs: Record<string, number>[] = [];
    for (const origin of origins) {
      const tab = origin.open();
      const startUp = await costOf(() => tab.outbox.flush());
      const queueing = await costOf(async () => {
        for (let count = 0; count < BATCH; count++) await tab.write('b');
      });
      origin.backend.respond = (call) =>
        origin.applied.length < BATCH ? origin.accept(call) : call.fail();
      const draining = await costOf(() => tab.outbox.flush());
      costs.push({ startUp, queueing, draining, length: tab.pending().length });
      tab.destroy();
    }

    const [short, long] = costs;
    expect([short.length, long.length]).toEqual([50, 5000]);
    expect(long.startUp - short.startUp).toBe(2 * (5000 - 50)); // Each key and record, once.
    expect([long.queueing, long.draining]).toEqual([short.queueing, short.draining]);
  }, 100_000);

  it('keeps no more than the last 1,000 changes in its log', async () => {
    const origin = await originWith(1);
    const { revision } = (await origin.raw((store) => get('head', store))) as { revision: number };
    const oldest = revision - 999;
    await origin.raw((store) => set(oldest, { id: 'old' }, store));
    await origin.open().write('b');
    expect(await origin.raw((store) => get(oldest, store))).toBeUndefined();
  });
});
