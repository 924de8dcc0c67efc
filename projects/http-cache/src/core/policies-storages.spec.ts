import type { CacheOptions } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { createSite, STORAGES, type StorageKind } from '../../test/storages';
import { fakeClock, pause, until } from '../../test/time';

const TTL = 60_000;
const ERROR = 'error';

type State = 'fresh' | 'stale' | 'none';
/** What a caller gets from a server that works and from one that is down, and the requests made. */
type Outcome = [up: string, down: string, requests: number];

const FROM_NETWORK: Outcome = ['new', ERROR, 1];
const FROM_ENTRY: Outcome = ['old', 'old', 0];
const NETWORK_OR_ENTRY: Outcome = ['new', 'old', 1];
const BOTH: Outcome = ['old, new', 'old', 1];

const TABLE: [CacheOptions, fresh: Outcome, stale: Outcome, none: Outcome][] = [
  [{ policy: 'cache-first' }, FROM_ENTRY, FROM_NETWORK, FROM_NETWORK],
  [{ staleIfError: true }, FROM_ENTRY, NETWORK_OR_ENTRY, FROM_NETWORK],
  [{ policy: 'stale-while-revalidate' }, FROM_ENTRY, ['old', 'old', 1], FROM_NETWORK],
  [{ policy: 'cache-and-network' }, BOTH, BOTH, FROM_NETWORK],
  [{ policy: 'network-first' }, NETWORK_OR_ENTRY, NETWORK_OR_ENTRY, FROM_NETWORK],
  [{ policy: 'network-only' }, FROM_NETWORK, FROM_NETWORK, FROM_NETWORK],
  [{ policy: 'cache-only' }, FROM_ENTRY, FROM_ENTRY, [ERROR, ERROR, 0]],
];

/** A page whose entries are `'old'` and this old. With a storage, an earlier page wrote them. */
async function pageWith(kind: StorageKind | undefined, urls: string[], age: number) {
  const clock = fakeClock();
  const site = kind && createSite(kind, { ttl: TTL });
  const backend = site?.backend ?? new FakeBackend();
  const options = { staleIfError: true };
  backend.respond = (call) => call.reply('old');
  await site?.fill(urls, options);
  const page = site?.open() ?? createApp({ config: { ttl: TTL }, backend });
  if (!site) for (const url of urls) await page.body(url, options);
  clock.advance(age);
  backend.calls.length = 0;
  backend.respond = undefined;
  return { page, backend, site: site! };
}

for (const kind of [undefined, ...STORAGES]) {
  describe(`policies on ${kind?.name ?? 'memory'}`, () => {
    for (const [column, state] of (['fresh', 'stale', 'none'] as State[]).entries()) {
      it(`each does what it should where the entry is ${state}`, async () => {
        const urls = TABLE.flatMap((_, row) => [`/${row}/up`, `/${row}/down`]);
        const age = state === 'fresh' ? TTL - 1 : TTL;
        const { page, backend } = await pageWith(kind, state === 'none' ? [] : urls, age);
        backend.respond = async (call) => {
          await pause();
          call.reply('new', { status: call.request.url.endsWith('up') ? 200 : 503 });
        };
        const outcomeAt = async (url: string, options: CacheOptions) => {
          const caller = page.get(url, options);
          await until(() => (caller.isComplete || caller.error) && !backend.open.length);
          return caller.error ? ERROR : caller.bodies.join(', ');
        };

        for (const [row, [options, ...outcomes]] of TABLE.entries()) {
          backend.calls.length = 0;
          const up = await outcomeAt(`/${row}/up`, options);
          const down = await outcomeAt(`/${row}/down`, options);
          const outcome: Outcome = [up, down, backend.calls.length / 2];
          expect(outcome).withContext(JSON.stringify(options)).toEqual(outcomes[column]);
        }
      });
    }
  });
}

for (const kind of STORAGES) {
  describe(`a refresh of an entry in ${kind.name}`, () => {
    const stored = async (site: ReturnType<typeof createSite>) => {
      const page = site.open();
      const body = await page.body('/a', { policy: 'cache-only' }).catch(() => undefined);
      page.destroy();
      return body;
    };

    it('is stored when it arrives after networkTimeout', async () => {
      const { page, backend, site } = await pageWith(kind, ['/a'], TTL);
      expect(await page.body('/a', { policy: 'network-first', networkTimeout: 0 })).toBe('old');
      backend.last.reply('late');
      await until(async () => (await stored(site)) === 'late');
    });

    it('keeps the record if it fails, and deletes it on a 404', async () => {
      const { page, backend, site } = await pageWith(kind, ['/a'], TTL);
      await page.body('/a', { policy: 'stale-while-revalidate' });
      backend.last.fail(503);
      expect(await stored(site)).toBe('old');

      await page.body('/a', { policy: 'stale-while-revalidate' });
      backend.last.fail(404);
      await site.holds(0);
    });
  });
}
