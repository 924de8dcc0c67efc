// Measures the packaged library in Chromium beside its peers, and fails if a target does not hold.
//   npm run bench -- hit miss        only these rows
//   npm run bench -- hit --profile   the functions in which a row spends its time
//   npm run bench -- --runs=1        one run of each row, in place of the median of three
//   npm run bench -- --write         also renews the figures and the chart of docs/performance.md
import { parseArgs } from 'node:util';
import { Tally } from '../scripts/lib/tally.mjs';
import { buildPage, measureRow, withPage } from './browser.mjs';
import { writeDocs } from './docs.mjs';
import { printProfile } from './profile.mjs';
import { medianRun, printRow, summarize } from './results.mjs';

const { values: flags, positionals: chosen } = parseArgs({
  options: {
    profile: { type: 'boolean' },
    write: { type: 'boolean' },
    runs: { type: 'string', default: '3' },
  },
  allowPositionals: true,
});
if (flags.write && (flags.profile || chosen.length)) {
  throw new Error('--write takes the figures of one whole run. Give it no rows and no --profile.');
}
if (!/^[1-9]\d*$/.test(flags.runs)) throw new Error('--runs takes a whole number above 0.');

const built = await buildPage({ readable: flags.profile });
const { names, version } = await withPage(built, async (page) => ({
  names: await page.evaluate(() => globalThis.bench.names),
  version: page.context().browser().version(),
}));
const unknown = chosen.filter((name) => !names.includes(name));
if (unknown.length) throw new Error(`No row is named ${unknown}. Choose from ${names.join(', ')}.`);
const selected = chosen.length ? chosen : names;
console.log(`Chromium ${version}`);

if (flags.profile) {
  for (const name of selected) await withPage(built, (page) => printProfile(page, name, built));
} else {
  const rows = [];
  for (const name of selected) {
    const runs = [];
    while (runs.length < Number(flags.runs)) {
      runs.push(summarize(await withPage(built, (page) => measureRow(page, name))));
    }
    rows.push(medianRun(runs));
    printRow(rows.at(-1));
  }
  if (flags.write) await writeDocs(rows, version);
  const tally = new Tally();
  for (const { isAim, holds } of rows.flatMap((row) => row.verdicts)) {
    if (!isAim) tally[holds ? 'passed' : 'failed']++;
  }
  tally.finish();
}
