// Runs the packed library where users do: in apps on each supported Angular, and in Firefox.
// Name targets to run only those: `npm run test:compat -- 22 firefox`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureChrome } from './lib/chrome.mjs';
import { prepareApps, targets } from './lib/compat-apps.mjs';
import { packLibrary } from './lib/consumer.mjs';
import { ng, playwright } from './lib/run.mjs';
import { counters, runSteps } from './lib/steps.mjs';
import { Tally } from './lib/tally.mjs';
import { root } from './lib/workspace.mjs';

const names = [...Object.keys(targets), 'firefox'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = chosen.filter((name) => !names.includes(name));
if (unknown.length)
  throw new Error(`No target is named ${unknown}. Choose from ${names.join(', ')}.`);

const tally = new Tally();
const steps = [];

await tally.check('docs/server.md shows the Redis driver that is tested', () => {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  assert.ok(read('docs/server.md').includes(read('compat/app/src/redis-driver.ts')));
});

const versions = chosen.filter((name) => name in targets);
if (versions.length) {
  await ensureChrome();
  const tarball = await packLibrary();
  const builds = await Promise.all(versions.map((version) => prepareApps(version, tarball, tally)));
  process.env.COMPAT_BUILDS = JSON.stringify(builds.flat());
  steps.push({
    title: 'Browser, server and fleet',
    command: playwright('test', '--config', join('compat', 'playwright.config.ts')),
    count: counters.playwright,
  });
}
if (chosen.includes('firefox')) {
  steps.push({
    title: 'Browser specs in Firefox',
    command: ng('test', 'http-cache', '--browsers=FirefoxHeadless'),
    count: counters.karma,
  });
}
await runSteps(steps, tally);
