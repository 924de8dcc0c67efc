import { aesGcm, CacheManager, provideHttpCache, withIndexedDb } from 'ngx-http-cache';
import { App, range } from '../app';
import { bodyOf } from '../bodies';
import { type Contender, timedRow } from '../rounds';
import { check } from '../row';
import { ours, type Setup } from '../setups';

const MANY = 'among 10,000';
const FEW = 'among 1,000';
/** Few enough for none of their writes to outlast its time limit. */
const BATCH = 250;
/** The one resource in the bucket. The others have the numbers above it. */
const TARGET = 0;
const body = bodyOf(1000);

export const bucketDelete = timedRow({
  title: 'Bucket delete among 10,000 encrypted records',
  targets: [{ of: MANY, against: FEW, atMost: 2 }],
  operations: 1,
  rounds: 20,
  warmUpRounds: 4,
  contenders: async () => ({ [MANY]: await contender(10_000), [FEW]: await contender(1000) }),
});

/** Each round deletes in a new app, which knows nothing of the records, and closes it at once. */
async function contender(records: number): Promise<Contender> {
  const algorithm = { name: 'AES-GCM', length: 256 };
  const secret = await crypto.subtle.generateKey(algorithm, false, ['encrypt', 'decrypt']);
  const config = provideHttpCache(
    { namespace: `${records}` },
    withIndexedDb({ encryption: aesGcm({ secret }) }),
  );
  await fill(ours(undefined, config), records);

  const setup = ours(() => ({ bucket: 'target' }), config);
  let app: App;
  return {
    async prepare() {
      app = await App.start(setup, body);
      await app.request([TARGET]);
      // So the previous round's deletion has outlasted its app.
      app.expectBackendRequests(1);
      await written(app);
    },
    run: () => managerOf(app).delete({ bucket: 'target' }),
    verify: () => app.ref.destroy(),
  };
}

async function fill(setup: Setup, records: number): Promise<void> {
  const app = await App.start(setup, body);
  for (let first = TARGET + 1; first <= records; first += BATCH) {
    await app.request(range(BATCH, first));
    await written(app);
  }
  app.ref.destroy();

  const next = await App.start(setup, body);
  const { length } = await managerOf(next).keys();
  check(length > records, `The storage holds ${length} records, not over ${records}.`);
  next.ref.destroy();
}

/** A reply does not wait for its write, but `set` does, and it comes after them. */
function written(app: App): Promise<void> {
  return managerOf(app).set('/last', 0);
}

function managerOf(app: App): CacheManager {
  return app.ref.injector.get(CacheManager);
}
