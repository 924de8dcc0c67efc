import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import {
  aesGcm,
  type CacheFeature,
  cacheInterceptor,
  CacheManager,
  provideHttpCache,
  withCache,
  withIndexedDb,
} from 'ngx-http-cache';
import { indexedDbDriver } from 'ngx-http-cache/storage';
import { firstValueFrom } from 'rxjs';
import { bodyOf } from '../bodies';
import { nextTask } from '../rounds';
import { check, OURS, type Row } from '../row';

const UNCACHED = 'the request uncached';
const WARM_UP_ROUNDS = 2;
const ROUNDS = 15;
/** For what follows a write, such as the check of the storage's limits. */
const AFTERMATH = 100;

export const largeBody = longestTaskRow('Longest task while 10 MB of JSON is stored', () =>
  withIndexedDb(),
);

export const largeEncryptedBody = longestTaskRow('The same, encrypted', () =>
  withIndexedDb({ encryption: aesGcm() }),
);

/** The request goes through Angular's fetch backend, whose parsing is the longest task uncached. */
function longestTaskRow(title: string, storage: () => CacheFeature): Row {
  return {
    title,
    unit: 'µs',
    targets: [{ of: OURS, against: UNCACHED, atMost: 2 }],
    async measure(observer) {
      const text = JSON.stringify(bodyOf(10_000_000));
      const url = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
      const { injector } = await createApplication({
        providers: [
          provideHttpClient(withFetch(), withInterceptors([cacheInterceptor])),
          provideHttpCache({ namespace: 'large' }, storage()),
        ],
      });
      const http = injector.get(HttpClient);
      const database = indexedDbDriver({ name: 'ngx-http-cache:large' });
      const isStored = async (): Promise<boolean> =>
        [...(await database.keys('large|cache|'))].length > 0;

      const samples: Record<string, number[]> = { [OURS]: [], [UNCACHED]: [] };
      for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
        for (const name of round % 2 ? [OURS, UNCACHED] : [UNCACHED, OURS]) {
          await injector.get(CacheManager).clear();
          (globalThis as { gc?: () => void }).gc?.();
          const start = performance.now();
          const longest = await longestTaskOf(async () => {
            await firstValueFrom(http.get(url, name === OURS ? { context: withCache() } : {}));
            while (name === OURS && !(await isStored())) {
              check(performance.now() - start < 30_000, 'The body was not stored.');
            }
            await new Promise((resolve) => setTimeout(resolve, AFTERMATH));
          });
          if (round < 0) continue;
          samples[name].push(longest * 1000);
          if (name === OURS) observer(start, performance.now());
        }
      }
      return samples;
    },
  };
}

/** The longest time for which the page could not take a message while the work was going on. */
async function longestTaskOf(work: () => Promise<void>): Promise<number> {
  let isDone = false;
  let longest = 0;
  const done = work().finally(() => (isDone = true));
  while (!isDone) {
    const start = performance.now();
    await nextTask();
    longest = Math.max(longest, performance.now() - start);
  }
  await done;
  return longest;
}
