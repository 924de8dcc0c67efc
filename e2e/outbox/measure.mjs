// Measures the time and memory of queueing writes offline and draining them to the API server.
import { chromium } from '@playwright/test';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApi } from '../../projects/playground/server/api.mjs';
import { ensureBuilt } from '../../scripts/lib/build.mjs';
import { chromeFlags, ensureChrome } from '../../scripts/lib/chrome.mjs';
import { harnessPage, harnessPath } from './harness/page.mjs';

const SIZES = [1250, 2500, 5000];
const WARM_UP = 200;

await ensureBuilt();
const executablePath = await ensureChrome();
const html = await harnessPage();
const api = createApi();
const server = createServer((request, response) =>
  request.url.startsWith('/api/')
    ? api(request, response)
    : response.writeHead(200, { 'Content-Type': 'text/html' }).end(html),
).listen(0, '127.0.0.1');
await once(server, 'listening');

const rows = [];
try {
  for (const size of SIZES) rows.push(await inNewProfile((context) => measure(context, size)));
} finally {
  server.close();
}
console.table(rows);

/** A profile on disk, since an incognito one keeps IndexedDB in memory. */
async function inNewProfile(work) {
  const profile = await mkdtemp(join(tmpdir(), 'outbox-'));
  const options = { executablePath, args: chromeFlags };
  const context = await chromium.launchPersistentContext(profile, options);
  try {
    return await work(context);
  } finally {
    await context.close();
    await rm(profile, { recursive: true, force: true });
  }
}

async function measure(context, size) {
  const page = await context.newPage();
  const origin = `http://127.0.0.1:${server.address().port}`;
  await page.goto(origin + harnessPath({ retryDelay: 3_600_000 }));
  await page.waitForFunction(() => globalThis.app);
  const devtools = await context.newCDPSession(page);
  const heap = async () => {
    await devtools.send('HeapProfiler.collectGarbage');
    return (await devtools.send('Runtime.getHeapUsage')).usedSize;
  };

  await page.evaluate(write, WARM_UP);
  const before = await heap();
  await context.setOffline(true);
  const queueing = await timed(context, () => page.evaluate(write, size));
  const queued = await heap();
  await expectPending(page, size);
  const draining = await timed(context, async () => {
    await context.setOffline(false);
    await page.evaluate(() => globalThis.app.outbox.flush());
  });
  await expectPending(page, 0);

  const megabytes = (bytes) => Number((bytes / 1e6).toFixed(2));
  return {
    writes: size,
    'queueing (s)': queueing.elapsed,
    'queueing, CPU (s)': queueing.cpu,
    'draining (s)': draining.elapsed,
    'draining, CPU (s)': draining.cpu,
    'heap, queued (MB)': megabytes(queued - before),
    'heap, drained (MB)': megabytes((await heap()) - before),
  };
}

/** Runs in the page. */
async function write(count) {
  for (let number = 0; number < count; number++) {
    await globalThis.app.write('POST', '/todos', { title: `Todo ${number}` });
  }
}

async function expectPending(page, expected) {
  const count = await page.evaluate(() => globalThis.app.outbox.pending().length);
  if (count !== expected) throw new Error(`Expected ${expected} pending writes, found ${count}.`);
}

/** Seconds on the clock, and of CPU in all the browser's processes, which other load affects less. */
async function timed(context, work) {
  const browser = await context.browser().newBrowserCDPSession();
  const cpuTimes = async () => {
    const { processInfo } = await browser.send('SystemInfo.getProcessInfo');
    return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
  };
  const before = await cpuTimes();
  const start = performance.now();
  await work();
  const elapsed = (performance.now() - start) / 1000;
  const after = [...(await cpuTimes())];
  const cpu = after.reduce((sum, [id, time]) => sum + time - (before.get(id) ?? 0), 0);
  return { elapsed: Number(elapsed.toFixed(1)), cpu: Number(cpu.toFixed(1)) };
}
