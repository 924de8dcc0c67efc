import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chartOf } from './chart.mjs';
import { fillIn, sizeTable, speedTable } from './docs.mjs';
import { summarize } from './results.mjs';

function rowOf(samples, title = 'Work') {
  const targets = [{ of: 'ours', against: 'peer', atMost: 1.5 }];
  return summarize({ name: 'work', title, unit: 'µs', targets, samples });
}

test('a ratio is taken within each round, not between the medians', () => {
  const { medians, verdicts } = rowOf({ ours: [1, 10, 10], peer: [1, 2, 10] });
  assert.deepEqual(medians, { ours: 10, peer: 2 });
  assert.deepEqual([verdicts[0].ratio, verdicts[0].holds], [1, true]);
});

test('the table and the chart give a ratio as measured, and no limit', () => {
  const rows = [rowOf({ ours: [4], peer: [2], other: [1234] }, 'A <b> & c')];
  assert.match(speedTable(rows), /peer: 2\.00 µs \| \*\*2\.00\*\* \| other: 1\.23 ms/);
  assert.match(chartOf(rows), /A &lt;b> &amp; c.*class="bar".*>2\.00 ×</s);
  assert.doesNotMatch(speedTable(rows) + chartOf(rows), /target|missed|limit/i);
});

test('sizes are read with and without a budget, and from nothing else', () => {
  const output =
    'Gzipped bytes  Added  Budget  To\ncore  5100  5000  plain\nFAIL  core is 100 over\npeer  2400    plain\n';
  assert.deepEqual(sizeTable(output).split('\n').slice(2), [
    '| `core` | `plain` | 5,100 |',
    '| `peer` | `plain` | 2,400 |',
  ]);
  assert.throws(() => sizeTable('The build failed.'), /gave no sizes/);
});

test('only the marked part of the page is replaced', () => {
  const page = 'before <!-- a -->\nold\n<!-- /a --> after';
  assert.equal(fillIn(page, { a: '$&' }), 'before <!-- a -->\n\n$&\n\n<!-- /a --> after');
  assert.throws(() => fillIn(page, { b: '' }), /lost its <!-- b --> marks/);
});
