import { SourceMap } from 'node:module';
import { readJson } from '../scripts/lib/workspace.mjs';
import { measureIn } from './browser.mjs';

const SHOWN = 40;

/** Prints where this library's turns in a row spend their time. `built` has a source map. */
export async function printProfile(page, name, built) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  await devtools.send('Profiler.enable');
  await devtools.send('Profiler.setSamplingInterval', { interval: 100 });
  await devtools.send('Profiler.start');
  const { title, turns } = await measureIn(page, name);
  const { profile } = await devtools.send('Profiler.stop');
  const { metrics } = await devtools.send('Performance.getMetrics');

  // The profile counts microseconds on the system's clock, the page milliseconds since it opened.
  const origin = metrics.find(({ name }) => name === 'NavigationStart').value * 1e6;
  const spans = turns.map((turn) => turn.map((time) => origin + time * 1000));
  const stacks = stacksWithin(profile, spans, new SourceMap(readJson(`${built.path}.map`)));

  const counts = new Map();
  for (const stack of stacks) {
    for (const label of new Set(stack)) {
      const { self, total } = counts.get(label) ?? { self: 0, total: 0 };
      counts.set(label, { self: self + (label === stack[0]), total: total + 1 });
    }
  }
  const share = (count) => `${((100 * count) / stacks.length).toFixed(1)}%`.padStart(7);
  console.log(`\n${title}: ${stacks.length} samples\n   Self  Total`);
  const hottest = [...counts].sort(([, a], [, b]) => b.self - a.self).slice(0, SHOWN);
  for (const [label, { self, total }] of hottest) {
    console.log(`${share(self)}${share(total)}  ${label}`);
  }
}

/** The call stack, innermost first, of each sample that was taken during one of the spans. */
function stacksWithin({ nodes, samples, timeDeltas, startTime }, spans, sourceMap) {
  const stacks = new Map();
  // A node comes before its children, and until its turn holds the stack of its parent.
  for (const { id, callFrame, children = [] } of nodes) {
    const stack = [labelOf(callFrame, sourceMap), ...(stacks.get(id) ?? [])];
    for (const node of [id, ...children]) stacks.set(node, stack);
  }
  let time = startTime;
  return samples
    .filter((_, index) => {
      time += timeDeltas[index];
      return spans.some(([start, end]) => start <= time && time <= end);
    })
    .map((id) => stacks.get(id));
}

function labelOf({ functionName, url, lineNumber, columnNumber }, sourceMap) {
  const name = functionName || '(anonymous)';
  if (!url) return name;
  const { originalSource = '', originalLine } = sourceMap.findEntry(lineNumber, columnNumber);
  return `${name}  ${originalSource.split('/').slice(-2).join('/')}:${originalLine + 1}`;
}
