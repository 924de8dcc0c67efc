// Runs the public suite http-cache-tests through HttpClient in Chromium, then the checks that need
// a real network stack. `npm run conformance -- --browser` scores Chromium's own cache instead.
import { chromium } from '@playwright/test';
import { parseArgs } from 'node:util';
import { ensureBuilt } from '../scripts/lib/build.mjs';
import { chromeFlags, ensureChrome } from '../scripts/lib/chrome.mjs';
import { Tally } from '../scripts/lib/tally.mjs';
import { checkNetwork } from './network-checks.mjs';
import { listen, pageHandler } from './server.mjs';
import { checkSuite, scoreBrowser, suiteHandler } from './suite.mjs';

const { values: flags } = parseArgs({ options: { browser: { type: 'boolean' } } });
const tally = new Tally();

await ensureBuilt();
const servePage = await pageHandler();
const browser = await chromium.launch({ executablePath: await ensureChrome(), args: chromeFlags });
console.log(`Chromium ${browser.version()}`);

/** Gives `use` a new browser profile with the test page open, on an origin that `handle` serves. */
async function withPage(handle, use) {
  const server = await listen(servePage(handle));
  const context = await browser.newContext();
  try {
    const page = await context.newPage();
    await page.goto(server.origin);
    return await use(page);
  } finally {
    await context.close();
    server.close();
  }
}

try {
  if (flags.browser) {
    await withPage(suiteHandler, scoreBrowser);
  } else {
    await withPage(suiteHandler, (page) => checkSuite(page, tally));
    await checkNetwork(withPage, tally);
    tally.finish();
  }
} finally {
  await browser.close();
}
