import { readFileSync } from 'node:fs';
import { cpus, loadavg, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { lockedVersion } from '../scripts/lib/consumer.mjs';
import { npm, run } from '../scripts/lib/run.mjs';
import { root, writeFiles } from '../scripts/lib/workspace.mjs';
import { chartOf } from './chart.mjs';
import { formatFigure } from './results.mjs';

const PAGE = 'docs/performance.md';
const PACKAGES = [
  '@angular/core',
  '@ngneat/cashew',
  'ng-http-caching',
  '@tanstack/query-core',
  'idb-keyval',
];
/** Taken at the start, since the benchmark is a load itself. */
const [load] = loadavg();

/** Measures the sizes too, then redraws the chart and fills in the marked parts of the page. */
export async function writeDocs(rows, browserVersion) {
  const speed = `${speedTable(rows)}\n\n${conditions(browserVersion)}`;
  // A size over its budget fails that command, and belongs on the page all the same.
  const sizes = await run(npm('run', 'size')).catch((error) => error.output ?? '');
  const filepath = join(root, PAGE);
  const page = fillIn(readFileSync(filepath, 'utf8'), {
    speed,
    size: sizeTable(sizes),
  });
  writeFiles(root, {
    [PAGE]: await format(page, { ...(await resolveConfig(filepath)), filepath }),
    'docs/images/bench.svg': chartOf(rows),
  });
  console.log(`\nWrote ${PAGE} and its chart.`);
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`, for each of the parts. */
export function fillIn(page, parts) {
  return Object.entries(parts).reduce((text, [name, content]) => {
    const marked = new RegExp(`(?<=<!-- ${name} -->).*(?=<!-- /${name} -->)`, 's');
    if (!marked.test(text)) throw new Error(`${PAGE} has lost its <!-- ${name} --> marks.`);
    return text.replace(marked, () => `\n\n${content}\n\n`);
  }, page);
}

export function speedTable(rows) {
  const lines = rows.flatMap(({ title, unit, medians, verdicts }) => {
    const figure = (name) => formatFigure(medians[name], unit);
    const compared = verdicts.flatMap(({ of, against }) => [of, against]);
    const others = Object.keys(medians).filter((name) => !compared.includes(name));
    return verdicts.map(({ of, against, ratio }) => [
      title,
      figure(of),
      `${against}: ${figure(against)}`,
      `**${ratio.toFixed(2)}**`,
      others.map((name) => `${name}: ${figure(name)}`).join('; '),
    ]);
  });
  return table(['Work', 'ngx-http-cache', 'Baseline', 'Ratio', 'Others'], lines);
}

/** From what `npm run size` prints: a name, the bytes added, maybe a budget, and the base. */
export function sizeTable(output) {
  const lines = [...output.matchAll(/^(\S+) +(-?\d+) +(?:\d+ +)?(\S+)$/gm)].map(
    ([, name, added, base]) => [`\`${name}\``, `\`${base}\``, Number(added).toLocaleString('en')],
  );
  if (!lines.length) throw new Error('`npm run size` gave no sizes.');
  return table(['Feature', 'Added to', 'Gzipped bytes'], lines);
}

function conditions(browserVersion) {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
  const machine = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${memory}, ${type()}`;
  const versions = PACKAGES.map((name) => `${name} ${lockedVersion(name)}`).join(', ');
  const caveat =
    load > cpus().length ? ` The machine was busy (load average ${load.toFixed(0)}).` : '';
  return `Measured in headless Chromium ${browserVersion} on ${machine}, with ${versions}.${caveat}`;
}

function table(head, lines) {
  return [head, head.map(() => '---'), ...lines]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}
