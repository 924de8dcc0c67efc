// Compiles each TypeScript block of the documentation against the built package, and follows each
// relative link. Name pages to check only those: `npm run test:docs -- docs/errors.md`.
import { createCompilerHost, createProgram, readConfiguration } from '@angular/compiler-cli';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { ensureBuilt } from './lib/build.mjs';
import { parsePage } from './lib/markdown.mjs';
import { Tally } from './lib/tally.mjs';
import {
  entryPoints,
  fromRoot,
  listFiles,
  root,
  scratchDir,
  writeFiles,
} from './lib/workspace.mjs';

const examplesDir = join(scratchDir, 'docs');
const tally = new Tally();
const pages = chosenPages().map((path) => ({ path, ...readPage(path) }));

await ensureBuilt();
await checkExamples();
for (const { path, links } of pages) {
  for (const { href, line } of links.filter((link) => !/^([a-z]+:|\/\/)/i.test(link.href))) {
    const problem = linkProblem(path, href);
    tally.record(problem ? [`${fromRoot(path)}:${line}: the link to ${href} ${problem}`] : []);
  }
}
tally.finish();

function chosenPages() {
  const named = process.argv.slice(2);
  if (named.length) return named.map((page) => resolve(page));
  const docs = listFiles(join(root, 'docs'), /\.md$/).map((page) => join(root, 'docs', page));
  return [join(root, 'README.md'), ...docs].filter(existsSync);
}

function readPage(path) {
  return parsePage(readFileSync(path, 'utf8'));
}

function linkProblem(page, href) {
  const [file, anchor] = href.split('#').map(decodeURIComponent);
  const target = file ? join(file.startsWith('/') ? root : dirname(page), file) : page;
  if (!existsSync(target)) return 'leads to no file';
  if (anchor && target.endsWith('.md') && !readPage(target).anchors.has(anchor)) {
    return 'leads to no heading';
  }
  return undefined;
}

async function checkExamples() {
  const examples = pages.flatMap(({ path, examples }) =>
    examples.map(({ code, line }) => ({
      page: fromRoot(path),
      file: `${fromRoot(path).replaceAll('/', '-')}-${line}.ts`,
      // The padding makes a line of the module the same line of the page.
      source: '\n'.repeat(line - 1) + code,
    })),
  );
  if (!examples.length) return;

  const program = await compile(examples);
  const typescript = program.getTsProgram();
  const angularDiagnostics = program.getNgSemanticDiagnostics();
  for (const { page, file } of examples) {
    const source = typescript.getSourceFile(join(examplesDir, file));
    const diagnostics = [
      ...typescript.getSyntacticDiagnostics(source),
      ...typescript.getSemanticDiagnostics(source),
      ...angularDiagnostics.filter((found) => found.file?.fileName.startsWith(source.fileName)),
    ];
    tally.record(
      diagnostics.map(({ file, start, messageText }) => {
        const line = file.getLineAndCharacterOfPosition(start).line + 1;
        return `${page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      }),
    );
  }
}

async function compile(examples) {
  rmSync(examplesDir, { recursive: true, force: true });
  writeFiles(examplesDir, {
    ...Object.fromEntries(examples.map(({ file, source }) => [file, source])),
    'tsconfig.json': {
      extends: join(root, 'tsconfig.json'),
      compilerOptions: {
        moduleDetection: 'force',
        // As in an app made by `ng new`; NGXS needs it.
        experimentalDecorators: true,
        types: ['jasmine', 'node'],
        paths: Object.fromEntries(entryPoints().map((entry) => [entry.specifier, [entry.types]])),
      },
      include: ['*.ts'],
      exclude: [],
    },
  });
  const { rootNames, options } = readConfiguration(join(examplesDir, 'tsconfig.json'));
  const program = createProgram({ rootNames, options, host: createCompilerHost({ options }) });
  await program.loadNgStructureAsync();
  return program;
}
