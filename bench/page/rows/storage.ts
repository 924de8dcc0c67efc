import * as cashew from '@ngneat/cashew';
import { createStore, get, set } from 'idb-keyval';
import { withNgHttpCachingLocalStorage } from 'ng-http-caching';
import { aesGcm, provideHttpCache, withIndexedDb, withLocalStorage } from 'ngx-http-cache';
import { App, checkBody, range, urlOf } from '../app';
import { bodyOf } from '../bodies';
import { type Contender, timedRow } from '../rounds';
import { OURS } from '../row';
import { ours, type Setup, withCashew, withNgHttpCaching } from '../setups';

const ENTRIES = 20;
/** Resource 0 is read before the clock starts: that creates the cache and opens its storage. */
const ids = range(ENTRIES, 1);
/** A reply does not wait for its write. Were this too short, the first round would say so. */
const WRITE_TIME = 2000;
const medium = bodyOf(2000);
const large = bodyOf(10_000);

export const localStorage = timedRow({
  title: 'First localStorage hit after a restart, 2 kB',
  targets: [{ of: OURS, against: 'cashew', atMost: 1.25 }],
  operations: ENTRIES,
  rounds: 400,
  async contenders() {
    const cashewConfig = cashew.provideHttpCache(cashew.withLocalStorage());
    const restartingAtOnce = (setup: Setup): Promise<Contender> =>
      restarting(setup, medium, (app) => app.request(ids));
    return {
      [OURS]: await restartingAtOnce(ours(undefined, provideHttpCache(withLocalStorage()))),
      cashew: await restartingAtOnce(withCashew(() => ({ storage: 'localStorage' }), cashewConfig)),
      'ng-http-caching': await restartingAtOnce(
        withNgHttpCaching({ store: withNgHttpCachingLocalStorage() }),
      ),
    };
  },
});

export const indexedDb = timedRow({
  title: 'First IndexedDB hit, 10 kB',
  targets: [{ of: OURS, against: 'idb-keyval get', atMost: 1.5 }],
  operations: ENTRIES,
  rounds: 150,
  contenders: async () => ({
    [OURS]: await restarting(ours(undefined, provideHttpCache(withIndexedDb())), large, oneByOne),
    'idb-keyval get': await bare(large),
  }),
});

export const encrypted = timedRow({
  title: 'First encrypted IndexedDB hit, 10 kB',
  targets: [{ of: OURS, against: 'get, decrypt and parse', atMost: 1.9 }],
  operations: ENTRIES,
  rounds: 150,
  async contenders() {
    const name = 'AES-GCM';
    const { subtle } = crypto;
    const secret = await subtle.generateKey({ name, length: 256 }, false, ['encrypt', 'decrypt']);
    const config = provideHttpCache(withIndexedDb({ encryption: aesGcm({ secret }) }));

    const iv = crypto.getRandomValues(new Uint8Array(12));
    const text = new TextEncoder().encode(JSON.stringify(large));
    const sealed = { iv, data: await subtle.encrypt({ name, iv }, secret, text) };
    const decoder = new TextDecoder();
    return {
      [OURS]: await restarting(ours(undefined, config), large, oneByOne),
      'get, decrypt and parse': await bare(sealed, async ({ iv, data }) =>
        JSON.parse(decoder.decode(await subtle.decrypt({ name, iv }, secret, data))),
      ),
    };
  },
});

/** Stores the entries once. Each round then reads them in a new app, whose memory is empty. */
async function restarting(
  setup: Setup,
  body: unknown,
  read: (app: App) => Promise<void>,
): Promise<Contender> {
  let app = await App.start(setup, body);
  await app.request([0, ...ids]);
  await new Promise((resolve) => setTimeout(resolve, WRITE_TIME));
  app.ref.destroy();
  return {
    async prepare() {
      app = await App.start(setup, body);
      await app.request([0]);
    },
    run: () => read(app),
    verify() {
      app.expectBackendRequests(0);
      app.ref.destroy();
    },
  };
}

/** So that the figure is the wait for one hit, which reads in parallel would hide. */
async function oneByOne(app: App): Promise<void> {
  for (const id of ids) await app.request([id]);
}

/**
 * Reads `value` by URL with no HttpClient and no cache, on a new connection in each round as after
 * a restart. `open` turns the value into the body.
 */
async function bare<T>(value: T, open?: (value: T) => Promise<unknown>): Promise<Contender> {
  let store = createStore('bare', 'values');
  const disconnect = (): Promise<void> =>
    store('readonly', ({ transaction }) => transaction.db.close());
  for (const id of [0, ...ids]) await set(urlOf(id), value, store);
  await disconnect();
  let body: unknown;
  return {
    prepare: () => get(urlOf(0), (store = createStore('bare', 'values'))),
    async run() {
      for (const id of ids) {
        body = await get(urlOf(id), store);
        if (open) body = await open(body as T);
      }
    },
    verify() {
      checkBody(body, large);
      return disconnect();
    },
  };
}
