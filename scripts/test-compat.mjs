// Runs the packed library where users do: in apps on each supported Angular, in Firefox and in WebKit.
// Name targets to run only those: `npm run test:compat -- 20.0 newest webkit`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from, lastValueFrom, mergeMap, toArray } from 'rxjs';
import { ensureChrome } from './lib/chrome.mjs';
import { prepareApps, targets } from './lib/compat-apps.mjs';
import { packLibrary } from './lib/consumer.mjs';
import { ng, playwright } from './lib/run.mjs';
import { counters, runSteps } from './lib/steps.mjs';
import { Tally } from './lib/tally.mjs';
import { libraryDir, readJson, root } from './lib/workspace.mjs';

const APPS_AT_ONCE = 2;
const launchers = { firefox: 'FirefoxHeadless', webkit: 'WebKit' };
const versions = {
  ...Object.fromEntries(targets.map((target) => [target.framework.replace(/\.\d+$/, ''), target])),
  oldest: targets[0],
  newest: targets.at(-1),
};

const names = Object.keys({ ...versions, ...launchers });
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = chosen.filter((name) => !names.includes(name));
if (unknown.length)
  throw new Error(`No target is named ${unknown}. Choose from ${names.join(', ')}.`);
const pick = (all) => [...new Set(chosen.flatMap((name) => all[name] ?? []))];

const tally = new Tally();
const steps = [];

await tally.check('docs/server.md shows the Redis driver that is tested', () => {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  assert.ok(read('docs/server.md').includes(read('compat/app/src/redis-driver.ts')));
});

await tally.check('each lowest version in the peer range is a target', () => {
  const { peerDependencies } = readJson(libraryDir, 'package.json');
  const lowest = targets.slice(0, -1).map(({ framework }) => `^${framework}`);
  for (const peer of ['@angular/common', '@angular/core']) {
    assert.equal(peerDependencies[peer], lowest.join(' || '));
  }
});

if (pick(versions).length) {
  await ensureChrome();
  const tarball = await packLibrary();
  const prepare = mergeMap((target) => prepareApps(target, tarball, tally), APPS_AT_ONCE);
  const builds = await lastValueFrom(from(pick(versions)).pipe(prepare, toArray()));
  process.env.COMPAT_BUILDS = JSON.stringify(builds.flat());
  const skipped = chosen.includes('webkit') ? [] : ['--grep-invert=@webkit'];
  steps.push({
    title: 'Browser, server and fleet',
    command: playwright('test', '--config', join('compat', 'playwright.config.ts'), ...skipped),
    count: counters.playwright,
  });
}
if (pick(launchers).length) {
  steps.push({
    title: `Browser specs in ${pick(launchers).join(' and ')}`,
    command: ng('test', 'http-cache', `--browsers=${pick(launchers)}`),
    count: counters.karma,
  });
}
await runSteps(steps, tally);
