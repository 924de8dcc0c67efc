// Compares the public API of each built entry point with its report in api/, so that a change to
// it shows in review. `--update` rewrites the reports.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ensureBuilt } from './lib/build.mjs';
import { run } from './lib/run.mjs';
import { Tally } from './lib/tally.mjs';
import { entryPoints, listFiles, root, scratchDir, writeFiles } from './lib/workspace.mjs';

const approvedDir = join(root, 'api');
const workDir = join(scratchDir, 'api');

await ensureBuilt();
rmSync(workDir, { recursive: true, force: true });
const reports = createReports(entryPoints());

if (process.argv.includes('--update')) {
  rmSync(approvedDir, { recursive: true, force: true });
  writeFiles(approvedDir, reports);
} else {
  writeFiles(workDir, reports);
  const tally = new Tally();
  for (const name of new Set([...Object.keys(reports), ...listFiles(approvedDir)])) {
    await tally.check(`api/${name}`, () => compare(name));
  }
  tally.finish();
}

async function compare(name) {
  const approved = join(approvedDir, name);
  if (existsSync(approved) && readText(approved) === reports[name]) return;
  const diff = ['git', '--no-pager', 'diff', '--no-index', approved, join(workDir, name)];
  const changes = await run(diff, { quiet: true }).catch((error) => error.output ?? '');
  throw new Error(`${changes}The API has changed. If that is meant, run \`npm run api:update\`.`);
}

/** Gives `{ fileName: text }`. */
function createReports(entries) {
  const parts = entries.map((entry) => {
    const names = exportedNames(entry.types);
    // The extractor reads a module that has only the public names, and so spells out only those.
    const publicNames = names.filter((name) => !name.startsWith('ɵ'));
    writeFiles(workDir, {
      [`${entry.flatName}.d.ts`]: readText(entry.types),
      [`${entry.flatName}.public.d.ts`]: `export { ${publicNames} } from './${entry.flatName}';`,
    });
    return { ...entry, internal: names.filter((name) => name.startsWith('ɵ')) };
  });

  const configs = parts.map(extractorConfig);
  const compilerState = CompilerState.create(configs[0], {
    additionalEntryPoints: configs.map((config) => config.mainEntryPointFilePath),
  });
  return Object.fromEntries(
    parts.map(({ specifier, flatName, internal }, index) => {
      const config = configs[index];
      const { succeeded } = Extractor.invoke(config, {
        compilerState,
        localBuild: true,
        messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
      });
      if (!succeeded) throw new Error(`The API of ${specifier} could not be read.`);
      const extracted = readText(join(workDir, `${flatName}.api.md`));
      return [`${flatName}.md`, format(specifier, extracted, internal)];
    }),
  );
}

function exportedNames(path) {
  return ts
    .createSourceFile(path, readText(path), ts.ScriptTarget.Latest)
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text))
    .sort();
}

function extractorConfig({ flatName }) {
  const compilerOptions = {
    target: 'es2022',
    module: 'preserve',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  return ExtractorConfig.prepare({
    configObject: {
      projectFolder: workDir,
      mainEntryPointFilePath: `${flatName}.public.d.ts`,
      compiler: { overrideTsconfig: { compilerOptions, include: ['*.public.d.ts'] } },
      apiReport: {
        enabled: true,
        reportFileName: flatName,
        reportFolder: workDir,
        reportTempFolder: join(workDir, 'temp'),
        includeForgottenExports: true,
      },
    },
    configObjectFullPath: join(workDir, 'api-extractor.json'),
    packageJsonFullPath: join(root, 'package.json'),
  });
}

function format(specifier, extracted, internal) {
  const declarations = extracted
    .slice(extracted.indexOf('```ts') + '```ts'.length, extracted.lastIndexOf('```'))
    .replace(/^ *\/\/ (@public|\(undocumented\)|\(No @packageDocumentation).*\n/gm, '')
    .trim();
  const sections = [
    `# ${specifier}`,
    'Written by `npm run api:update`.',
    `\`\`\`ts\n${declarations}\n\`\`\``,
  ];
  if (internal.length) {
    sections.push('For the other entry points only:');
    sections.push(internal.map((name) => `- \`${name}\``).join('\n'));
  }
  return `${sections.join('\n\n')}\n`;
}

function readText(path) {
  return readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
}
