import fc from 'fast-check';
import { expect, test } from '../support/test';
import { appliedTitles, Tab } from './harness/tab';

const SEED = Number(process.env['OUTBOX_SEED'] ?? 1);
const ACCEPTED_WRITES = 500;
const LEASE_TIME = 5000;

/** A burst of writes in one of two tabs, and the fault that meets it. */
const round = fc.record({
  tab: fc.constantFrom(0, 1),
  size: fc.integer({ min: 1, max: 8 }),
  fault: fc.oneof(
    { weight: 3, arbitrary: fc.constant('none') },
    { weight: 2, arbitrary: fc.constant('connection') },
    { weight: 2, arbitrary: fc.constant('lost reply') },
    { weight: 1, arbitrary: fc.constant('503') },
    { weight: 1, arbitrary: fc.constant('restart') },
    { weight: 1, arbitrary: fc.constant('restart of the other') },
  ),
  /** Milliseconds from the burst to its fault. */
  delay: fc.integer({ min: 0, max: 30 }),
});

for (const noLocks of [false, true]) {
  test(`fault run ${noLocks ? 'without' : 'with'} Web Locks`, async ({ context, server }) => {
    test.setTimeout(600_000);
    const options = { noLocks, retryDelay: 10 };
    const tabs = [await Tab.open(context, options), await Tab.open(context, options)];
    const accepted: number[] = [];
    const counts = { made: 0, queued: 0, disconnects: 0, restarts: 0 };
    let isOffline = false;

    for (const tab of tabs) {
      await tab.page.exposeFunction('noteAnswer', (number: number, status: number) => {
        if (status === 201 || status === 202) accepted.push(number);
        if (status === 202) counts.queued++;
      });
    }

    const rounds = fc.sample(fc.noBias(round), { seed: SEED, numRuns: 2 * ACCEPTED_WRITES });
    for (const { tab, size, fault, delay } of rounds) {
      if (accepted.length >= ACCEPTED_WRITES) break;
      if (fault === 'lost reply' && !isOffline) await server.script({ drop: true });
      if (fault === '503' && !isOffline) await server.script({ status: 503 });

      const numbers = Array.from({ length: size }, () => ++counts.made);
      const { page } = tabs[tab];
      const burst = await page.evaluateHandle(startBurst, numbers);
      await page.waitForTimeout(delay);

      if (fault === 'connection') {
        await context.setOffline((isOffline = !isOffline));
        if (isOffline) counts.disconnects++;
      } else if (fault.startsWith('restart')) {
        const restarting = tabs[fault === 'restart' ? tab : 1 - tab];
        await restarting.reload();
        // Saves waiting out the lease of the page that died. A living tab may lose its own too.
        await restarting.skipTime(LEASE_TIME);
        counts.restarts++;
      }
      // Waiting for the answers gives the writes of two tabs one order to check against.
      if (fault !== 'restart') await burst.evaluate(({ answers }) => answers);
    }

    await context.setOffline(false);
    for (const tab of tabs) {
      await tab.flush();
      await expect.poll(() => tab.titles('pending'), { timeout: 120_000 }).toEqual([]);
      expect(await tab.titles('failed')).toEqual([]);
    }

    // A write whose caller was cut off by a restart may be applied too, but also once and in order.
    const applied = (await appliedTitles(server)).map(Number);
    expect(accepted.length).toBeGreaterThanOrEqual(ACCEPTED_WRITES);
    expect(accepted.filter((number) => !applied.includes(number))).toEqual([]);
    expect(applied).toEqual([...new Set(applied)].sort((a, b) => a - b));

    const statuses = await server.statuses('POST /api/todos');
    const count = (status: unknown) => statuses.filter((other) => other === status).length;
    const faults = { lostReplies: count('dropped'), unavailable: count(503) };
    expect(Math.min(...Object.values({ ...counts, ...faults }))).toBeGreaterThan(0);
    const totals = { accepted: accepted.length, applied: applied.length, sent: statuses.length };
    console.log(JSON.stringify({ seed: SEED, noLocks, ...counts, ...faults, ...totals }));
  });
}

declare const noteAnswer: (number: number, status: number) => Promise<void>;

/** Runs in the page. */
function startBurst(numbers: number[]) {
  const answers = numbers.map(async (number) => {
    const { status } = await app.write('POST', '/todos', { title: `${number}` });
    await noteAnswer(number, status);
  });
  return { answers: Promise.all(answers) };
}
