import { expect } from '@playwright/test';
import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceTab } from '../support/device';
import { halt, reload, type Site, siteTest as test, urlsIn } from './harness/site';
import { appliedTitles } from './harness/tab';

const SEED = Number(process.env['OUTBOX_SEED'] ?? 1);
const ACCEPTED_WRITES = 500;
const LEASE_TIME = 5000;
const TAKEOVER_LIMIT = 30_000;

/** By name, how often each fault comes. */
const WEIGHTS = {
  none: 2,
  connection: 2,
  'lost reply': 2,
  '503': 1,
  restart: 1,
  'restart of the other': 1,
  freeze: 2,
  dialog: 1,
  'session expiry': 1,
};
type Fault = keyof typeof WEIGHTS;

/** A burst of writes in one of two tabs, and the fault that meets it. */
const round = fc.record({
  tab: fc.constantFrom(0, 1),
  size: fc.integer({ min: 1, max: 12 }),
  fault: fc.constantFrom(
    ...Object.entries(WEIGHTS).flatMap(([fault, weight]) =>
      Array<Fault>(weight).fill(fault as Fault),
    ),
  ),
  /** Milliseconds from the burst to its fault. */
  delay: fc.integer({ min: 0, max: 30 }),
});

for (const noLocks of [false, true]) {
  test(`fault run ${noLocks ? 'without' : 'with'} Web Locks`, async ({ site }) => {
    test.setTimeout(600_000);
    const { server } = site;
    const options = { noLocks, retryDelay: 10 };
    const tabs = [await site.open(options), await site.open(options)];
    const run = new Run(site, tabs);

    await run.loseFile();
    await run.haltWhileSending();
    for (const next of fc.sample(fc.noBias(round), { seed: SEED, numRuns: ACCEPTED_WRITES })) {
      if (run.answers.size >= ACCEPTED_WRITES) break;
      await run.play(next.tab, next.size, next.fault, next.delay);
    }

    await run.setOffline(false);
    for (const tab of tabs) {
      await flush(tab);
      await expect.poll(() => urlsIn(tab, 'pending'), { timeout: 120_000 }).toEqual([]);
      expect(await urlsIn(tab, 'failed')).toEqual(['/api/uploads']);
    }

    // A write whose caller was cut off by a restart may be applied too, but also once and in order.
    const applied = (await appliedTitles(server)).map(Number);
    const accepted = [...run.answers.keys()];
    expect(accepted.length).toBeGreaterThanOrEqual(ACCEPTED_WRITES);
    expect(accepted.filter((number) => !applied.includes(number))).toEqual([]);
    expect(applied).toEqual([...new Set(applied)].sort((a, b) => a - b));

    const statuses = await server.statuses('POST /api/todos');
    const count = (all: unknown[], status: unknown) => all.filter((it) => it === status).length;
    const counts = {
      ...run.counts,
      lostReplies: count(statuses, 'dropped'),
      unavailable: count(statuses, 503),
      loginPages: count(statuses, 302),
      queued: count([...run.answers.values()], 202),
    };
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(0);
    const totals = { accepted: accepted.length, applied: applied.length, sent: statuses.length };
    console.log(JSON.stringify({ seed: SEED, noLocks, ...counts, ...totals }));
  });
}

/** Makes numbered writes in two tabs, and brings faults upon them. */
class Run {
  /** By number, the status that each accepted write was answered with. */
  readonly answers = new Map<number, number>();
  readonly counts = { disconnects: 0, restarts: 0, freezes: 0, dialogs: 0, takeoverTime: 0 };
  #made = 0;

  constructor(
    readonly site: Site,
    readonly tabs: DeviceTab[],
  ) {}

  async play(index: number, size: number, fault: Fault, delay: number) {
    const { server, isOffline } = this.site;
    const [tab, other] = [this.tabs[index], this.tabs[1 - index]];
    if (fault === 'lost reply' && !isOffline) await server.script({ drop: true });
    if (fault === '503' && !isOffline) await server.script({ status: 503 });
    await this.#startBurst(tab, size);
    await sleep(delay);

    if (fault === 'connection') {
      await this.setOffline(!isOffline);
    } else if (fault.startsWith('restart')) {
      const restarting = fault === 'restart' ? tab : other;
      await reload(restarting);
      await skipLease(restarting);
      this.counts.restarts++;
    } else if (fault === 'freeze') {
      await tab.freeze();
      await skipLease(other);
      await flush(other);
      await tab.resume();
      this.counts.freezes++;
    } else if (fault === 'dialog') {
      const goOn = halt(tab);
      await skipLease(other);
      // Too short for the takeover of a Web Lock, which `haltWhileSending` waits for.
      await Promise.race([flush(other), sleep(100)]);
      await goOn();
      this.counts.dialogs++;
    } else if (fault === 'session expiry') {
      await server.setSessionExpired(true);
      await flush(other);
      await server.setSessionExpired(false);
      await flush(tab);
    }
    await this.#endBurst(tab);
  }

  /** A queued upload loses its file, with writes behind it. It is the one write that has to fail. */
  async loseFile() {
    const [tab] = this.tabs;
    await this.setOffline(true);
    await tab.evaluate(() =>
      app.write(
        'POST',
        '/uploads',
        new Blob([
          crypto.getRandomValues(new Uint8Array(60_000)),
          crypto.getRandomValues(new Uint8Array(60_000)),
        ]),
      ),
    );
    await this.#startBurst(tab, 3);
    await this.#endBurst(tab);
    expect(this.site.device.loseFiles()).toBeGreaterThan(0);
    await expect.poll(() => urlsIn(tab, 'failed')).toEqual(['/api/uploads']);
    await this.setOffline(false);
    await flush(tab);
  }

  /** The tab that sends stays in a dialog until the other has sent all of its writes. */
  async haltWhileSending() {
    const { server } = this.site;
    const [tab, other] = this.tabs;
    await server.script({ hold: true });
    await this.#startBurst(tab, 3);
    await expect.poll(() => urlsIn(other, 'pending')).toHaveLength(3);
    await expect.poll(async () => (await server.state()).held).toBe(1);

    const [start, goOn] = [Date.now(), halt(tab)];
    await server.release();
    await expect
      .poll(() => urlsIn(other, 'pending'), { timeout: TAKEOVER_LIMIT, intervals: [100] })
      .toEqual([]);
    this.counts.takeoverTime = Date.now() - start;
    const sent = await server.count('POST /api/todos');
    await goOn();
    await this.#endBurst(tab);
    await flush(tab);
    expect(await server.count('POST /api/todos')).toBe(sent);
  }

  async setOffline(isOffline: boolean) {
    this.site.isOffline = isOffline;
    if (isOffline) this.counts.disconnects++;
    else for (const tab of this.tabs) await tab.evaluate(() => dispatchEvent(new Event('online')));
  }

  #startBurst(tab: DeviceTab, size: number) {
    const numbers = Array.from({ length: size }, () => ++this.#made);
    return tab.evaluate((numbers) => {
      const answers = numbers.map(async (number) => {
        const { status } = await app.write('POST', '/todos', { title: `${number}` });
        // Noted where it outlives a restart.
        sessionStorage.setItem(`${number}`, `${status}`);
      });
      globalThis.burst = Promise.all(answers);
    }, numbers);
  }

  /** Waiting for the answers gives the writes of two tabs one order to check against. */
  async #endBurst(tab: DeviceTab) {
    const answers = await tab.evaluate(async () => {
      await globalThis.burst;
      const noted = Object.entries(sessionStorage);
      sessionStorage.clear();
      return noted.map((entry) => entry.map(Number));
    });
    for (const [number, status] of answers) {
      if (status === 201 || status === 202) this.answers.set(number, status);
    }
  }
}

declare global {
  var burst: Promise<unknown> | undefined;
}

function flush(tab: DeviceTab) {
  return tab.evaluate(() => app.outbox.flush());
}

/** Saves waiting out the lease of a page that has stopped. A running tab may lose its own too. */
function skipLease(tab: DeviceTab) {
  return tab.evaluate((time) => app.skipTime(time), LEASE_TIME);
}
