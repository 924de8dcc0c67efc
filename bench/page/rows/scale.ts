import { CacheManager, provideHttpCache } from 'ngx-http-cache';
import { App, range, urlOf } from '../app';
import { bodyOf } from '../bodies';
import { type Contender, nextTask, timedRow } from '../rounds';
import { check, type Row } from '../row';
import { ours } from '../setups';

/** Both are there thanks to the flags that the browser is started with. */
declare const gc: () => void;
declare const performance: Performance & { memory: { usedJSHeapSize: number } };

const MANY = 'at 100,000 entries';
const FEW = 'at 1,000 entries';
const OPERATIONS = 250;
/** A prime, so that steps of this length visit every entry, far from the one before. */
const STRIDE = 7919;
const body = bodyOf(1000);

export const hitAtScale = scaleRow('Hit at 100,000 entries', (app, nextIds) => {
  let ids: number[];
  return {
    prepare: () => (ids = nextIds()),
    run: () => app.request(ids),
    verify: () => app.expectBackendRequests(0),
  };
});

export const deleteAtScale = scaleRow('Delete by key at 100,000 entries', (app, nextIds) => {
  const manager = app.ref.injector.get(CacheManager);
  let ids: number[];
  return {
    prepare: () => (ids = nextIds()),
    async run() {
      await Promise.all(ids.map((id) => manager.delete(urlOf(id))));
    },
    async verify() {
      await app.request(ids);
      app.expectBackendRequests(OPERATIONS);
    },
  };
});

export const heap: Row = {
  title: 'Heap after a million URLs, default limits',
  unit: 'MB',
  targets: [{ of: 'after 1,000,000', against: 'after 100,000', atMost: 1.1 }],
  async measure(observer) {
    const app = await App.start(ours(), body);
    const start = performance.now();
    await fill(app, 0, 100_000);
    const early = await usedHeap();
    await fill(app, 100_000, 1_000_000);
    const late = await usedHeap();
    observer(start, performance.now());
    // This also keeps the cache alive until it has been weighed.
    await app.request([999_999]);
    app.expectBackendRequests(0);
    return { 'after 1,000,000': [late], 'after 100,000': [early] };
  },
};

function scaleRow(title: string, work: (app: App, nextIds: () => number[]) => Contender): Row {
  async function contender(entries: number): Promise<Contender> {
    const config = provideHttpCache({ maxEntries: entries, maxBytes: Infinity });
    const app = await App.start(
      ours(() => ({ copy: false }), config),
      body,
    );
    await fill(app, 0, entries);
    const held = app.ref.injector.get(CacheManager).stats().entries;
    check(held === entries, `The cache holds ${held} entries, not ${entries}.`);
    let id = 0;
    return work(app, () => range(OPERATIONS).map(() => (id = (id + STRIDE) % entries)));
  }
  return timedRow({
    title,
    targets: [{ of: MANY, against: FEW, atMost: 2 }],
    operations: OPERATIONS,
    rounds: 400,
    contenders: async () => ({ [MANY]: await contender(100_000), [FEW]: await contender(1000) }),
  });
}

async function fill(app: App, from: number, to: number): Promise<void> {
  const batch = 1000;
  for (let first = from; first < to; first += batch) {
    await app.request(range(batch, first));
    app.expectBackendRequests(batch);
    await nextTask();
  }
}

async function usedHeap(): Promise<number> {
  // What is held weakly takes more than one collection to go.
  for (let count = 0; count < 3; count++) {
    await nextTask();
    gc();
  }
  return performance.memory.usedJSHeapSize / 1e6;
}
