import * as cashew from '@ngneat/cashew';
import { NgHttpCachingStrategy } from 'ng-http-caching';
import { provideHttpCache, withRevalidation } from 'ngx-http-cache';
import { App, checkBody, range } from '../app';
import { bodyOf } from '../bodies';
import { type Contender, timedRow, type Work } from '../rounds';
import { OURS } from '../row';
import { ours, plain, type Setup, unmarked, withCashew, withNgHttpCaching } from '../setups';

const REQUESTS = 200;
const RULES = 50;
const COPIES = 2;
const ENTRIES = 20;
const small = bodyOf(1000);
const large = bodyOf(100_000);

export const uncached: Work = {
  title: 'A request that is not cached',
  targets: [{ of: OURS, against: 'cashew', atMost: 1 }],
  coldTargets: [{ of: OURS, against: 'cashew', atMost: 1 }],
  operations: REQUESTS,
  rounds: 300,
  starters: {
    [OURS]: () => passing(unmarked(ours())),
    cashew: () => passing(unmarked(withCashew())),
    'ng-http-caching': () =>
      passing(withNgHttpCaching({ cacheStrategy: NgHttpCachingStrategy.DISALLOW_ALL })),
    HttpClient: () => passing(plain()),
  },
};

export const hit: Work = {
  title: 'Memory hit, 1 kB, `copy: false`',
  targets: [{ of: OURS, against: 'cashew', atMost: 1 }],
  coldTargets: [{ of: OURS, against: 'cashew', atMost: 1.2 }],
  operations: REQUESTS,
  rounds: 300,
  starters: {
    [OURS]: () => hitting(ours(() => ({ copy: false }))),
    cashew: () => hitting(withCashew()),
    'ng-http-caching': () => hitting(withNgHttpCaching()),
    HttpClient: () => passing(plain()),
  },
};

export const miss: Work = {
  title: 'Miss and store, 1 kB, `copy: false`',
  targets: [{ of: OURS, against: 'cashew', atMost: 1.65 }],
  coldTargets: [{ of: OURS, against: 'cashew', atMost: 1.9 }],
  operations: REQUESTS,
  rounds: 200,
  starters: {
    [OURS]: () => missing(ours(() => ({ copy: false }))),
    cashew: () => missing(withCashew()),
    'ng-http-caching': () => missing(withNgHttpCaching()),
    HttpClient: () => passing(plain()),
  },
};

export const hitWithRules = timedRow({
  title: 'Memory hit with 50 rules and `withRevalidation`',
  targets: [{ of: OURS, against: 'one without', atMost: 1.5 }],
  operations: REQUESTS,
  rounds: 300,
  async contenders() {
    const paths = range(RULES - 1).map((index) => `/api/other-${index}`);
    // Only the last rule matches, so every one is tried.
    const rules = [...paths, '/api/shops'].map((match) => ({ match, affects: [match] }));
    const config = provideHttpCache(
      { rules: rules.map(({ match }) => ({ match, ttl: 600_000 })) },
      withRevalidation({ rules }),
    );
    return {
      [OURS]: await hitting(ours(() => ({ copy: false }), config)),
      'one without': await hitting(ours(() => ({ copy: false }))),
    };
  },
});

export const copy = timedRow({
  title: 'Memory hit, own copy of 100 kB',
  targets: [
    { of: OURS, against: 'cashew with structuredClone', atMost: 0.34 },
    { of: OURS, against: 'JSON.parse', atMost: 1, isAim: true },
  ],
  operations: COPIES,
  rounds: 200,
  contenders: async () => ({
    [OURS]: await copying(ours()),
    'cashew with structuredClone': await copying(
      withCashew(
        undefined,
        cashew.provideHttpCache({ responseSerializer: (body) => structuredClone(body) }),
      ),
    ),
    'JSON.parse': parsing(),
  }),
});

async function passing(setup: Setup): Promise<Contender> {
  const app = await App.start(setup, small);
  const ids = range(REQUESTS).map((index) => index % ENTRIES);
  return { run: () => app.request(ids), verify: () => app.expectBackendRequests(REQUESTS) };
}

async function hitting(setup: Setup): Promise<Contender> {
  const app = await App.start(setup, small);
  await app.request(range(ENTRIES));
  app.expectBackendRequests(ENTRIES);
  const ids = range(REQUESTS).map((index) => index % ENTRIES);
  return { run: () => app.request(ids), verify: () => app.expectBackendRequests(0) };
}

/** Each round fills a new cache, since the peers by default have no limit and would grow without end. */
function missing(setup: Setup): Contender {
  const ids = range(REQUESTS, 1);
  let app: App;
  return {
    async prepare() {
      app = await App.start(setup, small);
      await app.request([0]);
      app.expectBackendRequests(1);
    },
    run: () => app.request(ids),
    async verify() {
      app.expectBackendRequests(REQUESTS);
      await app.request([1, REQUESTS]);
      app.expectBackendRequests(0);
      app.ref.destroy();
    },
  };
}

async function copying(setup: Setup): Promise<Contender> {
  const app = await App.start(setup, large);
  await app.request([0]);
  app.expectBackendRequests(1);
  const ids = range(COPIES).fill(0);
  return {
    run: () => app.request(ids),
    verify() {
      const [{ tags }] = app.lastBody as { tags: string[] }[];
      app.expectBackendRequests(0);
      // The next round finds this in its body unless the copy was deep.
      tags.push('changed');
    },
  };
}

function parsing(): Contender {
  const text = JSON.stringify(large);
  let body: unknown;
  return {
    run() {
      for (let count = 0; count < COPIES; count++) body = JSON.parse(text);
    },
    verify: () => checkBody(body, large),
  };
}
