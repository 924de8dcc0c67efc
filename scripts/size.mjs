// Measures the gzipped bytes that each feature adds to a production build, against its budget.
// `npm run size -- core` measures only the features named; `--explain` shows where their bytes go.
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { ensureBuilt } from './lib/build.mjs';
import { Tally } from './lib/tally.mjs';
import { entryPoints } from './lib/workspace.mjs';
import { appSource } from './size/app.mjs';
import { bundle, installPackage, probe } from './size/bundler.mjs';
import { explain } from './size/explain.mjs';
import { features, peers, totals } from './size/features.mjs';

const { values: flags, positionals: chosen } = parseArgs({
  options: { explain: { type: 'boolean' } },
  allowPositionals: true,
});
const measured = { ...features, ...totals, ...peers };
const apps = { plain: {}, ...measured };
const names = Object.keys(measured);
const unknown = chosen.filter((name) => !names.includes(name));
if (unknown.length)
  throw new Error(`No feature is named ${unknown}. Choose from ${names.join(', ')}.`);

const bundles = new Map();
const tally = new Tally();
await ensureBuilt();
installPackage();

console.log(row('Gzipped bytes', 'Added', 'Budget', 'To'));
for (const name of chosen.length ? chosen : names) await measure(name);
if (!chosen.length) await tally.check('what is not used adds no byte', checkUnusedIsFree);
tally.finish();

async function measure(name) {
  const { app = name, base = 'plain', budget } = apps[name];
  const before = await bundleOf(base);
  const after = await bundleOf(app);
  const added = after.gzipped - before.gzipped;
  console.log(row(name, added, budget ?? '', base));
  if (budget) tally.record(added > budget ? [`FAIL  ${name} is ${added - budget} over`] : []);
  if (flags.explain) explain(name, after, before);
}

function bundleOf(name) {
  if (!bundles.has(name)) {
    const files = { 'main.ts': appSource(...partsOf(name)) };
    bundles.set(name, bundle(name, files, { sourceMap: flags.explain }));
  }
  return bundles.get(name);
}

function partsOf(name) {
  return name ? [...partsOf(apps[name].base), apps[name]] : [];
}

/**
 * Importing the probe of an entry point takes in all of it that a bundler cannot prove unused.
 * That is nothing if the app is as small as one that imports the probes from files of their own.
 */
async function checkUnusedIsFree() {
  const importing = (specifiers) =>
    appSource(
      ...specifiers.map((specifier, index) => ({
        imports: `import { probe as probe${index} } from '${specifier}';`,
        members: `readonly probe${index} = probe${index};`,
      })),
    );
  const entries = entryPoints();
  const unused = await bundle('unused', {
    'main.ts': importing(entries.map(({ specifier }) => specifier)),
  });
  const control = await bundle('control', {
    'main.ts': importing(entries.map(({ flatName }) => `./${flatName}`)),
    ...Object.fromEntries(entries.map(({ flatName }) => [`${flatName}.ts`, probe])),
  });
  const left = unused.minified - control.minified;
  assert.ok(left <= 0, `${left} bytes remain. Compare ${unused.path} with ${control.path}.`);
}

function row(name, added, budget, base) {
  return `${name.padEnd(27)}${String(added).padStart(7)}${String(budget).padStart(8)}  ${base}`;
}
