import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { fromRoot, readJson, writeFiles } from '../lib/workspace.mjs';
import { sizeDir } from './bundler.mjs';

/** Smaller differences come from the minifier's choice of names. */
const noticeableBytes = 12;

/** Prints which source files make `built` larger than `base`, and writes out their minified code. */
export function explain(name, built, base) {
  const before = codeBySource(base);
  const added = [...codeBySource(built)]
    .map(([source, code]) => ({
      source,
      code,
      bytes: code.length - (before.get(source)?.length ?? 0),
    }))
    .filter(({ bytes }) => bytes >= noticeableBytes);

  console.log('\nMinified bytes added, before gzip:');
  for (const { source, bytes } of added.toSorted((a, b) => b.bytes - a.bytes)) {
    console.log(`${String(bytes).padStart(7)}  ${source}`);
  }
  const listing = added
    .filter(({ source }) => !before.has(source))
    .map(({ source, code }) => `// ${source}\n${code}\n`);
  writeFiles(sizeDir, { [`${name}.min.js`]: listing.join('\n') });
  console.log(`The code of the added files is in ${fromRoot(join(sizeDir, `${name}.min.js`))}.\n`);
}

function codeBySource({ path, code }) {
  const map = new SourceMap(readJson(`${path}.map`));
  const sources = new Map();
  code.split('\n').forEach((text, line) => {
    for (let column = 0; column < text.length; column++) {
      const { originalSource = 'unmapped' } = map.findEntry(line, column);
      const source = originalSource.replace(/^.*(node_modules|projects|bin)\/|^.*(?=main\.ts)/, '');
      sources.set(source, (sources.get(source) ?? '') + text[column]);
    }
  });
  return sources;
}
