import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parsePage } from './markdown.mjs';

const fence = '```';

test('finds TypeScript blocks, also in lists, with their lines', () => {
  const block = (lang, code) => [fence + lang, code, fence, ''];
  const nested = block('ts', 'c();').map((line) => `  ${line}`);
  const lines = [...block('ts', 'a();'), ...block('sh', 'b'), '- item', '', ...nested];
  assert.deepEqual(parsePage(lines.join('\r\n')).examples, [
    { code: 'a();', line: 2 },
    { code: 'c();', line: 12 },
  ]);
});

test('finds links in text, tables and HTML, but not in code', () => {
  const page = '[a](a.md) `[b](b.md)`\n\n| x |\n| - |\n| ![c](c.png) |\n\n<img src="d.svg">';
  assert.deepEqual(parsePage(page).links, [
    { href: 'a.md', line: 1 },
    { href: 'c.png', line: 5 },
    { href: 'd.svg', line: 7 },
  ]);
});

test('names anchors as GitHub does', () => {
  const { anchors } = parsePage('# `withCache()` & [co](x.md)\n\n## Limits\n\n## Limits');
  assert.deepEqual([...anchors], ['withcache--co', 'limits', 'limits-1']);
});
