import { chromium } from '@playwright/test';
import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { ensureBuilt } from '../scripts/lib/build.mjs';
import { chromeFlags, ensureChrome } from '../scripts/lib/chrome.mjs';
import { temporaryDir } from '../scripts/lib/consumer.mjs';
import { listFiles, root } from '../scripts/lib/workspace.mjs';
import { bundle, installPackage } from '../scripts/size/bundler.mjs';

const pageDir = join(root, 'bench', 'page');
const profilesDir = temporaryDir();
const COLD_ROUNDS = 16;
const heapFlags = ['--js-flags=--expose-gc', '--enable-precise-memory-info'];
/** With these, `performance.now()` is precise to 5 µs instead of 100. */
const isolation = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** A production build of the page on the packaged library. `readable` keeps names, for a profile. */
export async function buildPage({ readable }) {
  await ensureBuilt();
  installPackage();
  if (readable) process.env.NG_BUILD_MANGLE = 'false';
  const files = listFiles(pageDir).map((file) => [file, readFileSync(join(pageDir, file), 'utf8')]);
  return bundle('bench', Object.fromEntries(files), { sourceMap: readable });
}

/** Gives `use` the page in a new browser. Its profile is on disk, as a user's storage is. */
export async function withPage({ code }, use) {
  const browser = await chromium.launchPersistentContext(
    mkdtempSync(join(profilesDir, 'profile-')),
    {
      executablePath: await ensureChrome(),
      args: [...chromeFlags, ...heapFlags],
    },
  );
  const server = createServer(({ url }, response) => {
    const [type, content] =
      url === '/main.js'
        ? ['text/javascript', code]
        : ['text/html', '<!doctype html><script type="module" src="/main.js"></script>'];
    response.writeHead(200, { ...isolation, 'Content-Type': `${type}; charset=utf-8` });
    response.end(content);
  });
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const [page] = browser.pages();
    page.on('pageerror', (error) => console.error(error));
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    return await use(page);
  } finally {
    await browser.close();
    server.close();
  }
}

export async function measureRow(page, name) {
  const contenders = await page.evaluate((name) => globalThis.bench.coldContenders(name), name);
  if (!contenders) return measureIn(page, name);

  const samples = Object.fromEntries(contenders.map((contender) => [contender, []]));
  let row;
  for (let round = 0; round < COLD_ROUNDS; round++) {
    for (const contender of round % 2 ? contenders.toReversed() : contenders) {
      // A new tab has a process of its own, in which nothing has been compiled.
      const fresh = await page.context().newPage();
      await fresh.goto(page.url());
      row = await measureIn(fresh, name, contender);
      samples[contender].push(...row.samples[contender]);
      await fresh.close();
    }
  }
  return { ...row, samples };
}

/** Measures in this very page. A cold row is measured for one contender, by default ours. */
export function measureIn(page, name, coldContender = 'ngx-http-cache') {
  return page.evaluate((args) => globalThis.bench.measure(...args), [name, coldContender]);
}
