import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { binPath, ng, run } from './run.mjs';
import { distDir, libraryDir, listFiles, root, writeFiles } from './workspace.mjs';

/** Holds the fingerprint of the sources that dist/http-cache was built from. */
const stamp = join('dist', 'http-cache.sha256');

/** Builds the package into dist/http-cache. */
export async function build({ quiet = false } = {}) {
  const sources = fingerprint();
  rmSync(join(root, stamp), { force: true });
  await run(ng('build', 'http-cache'), { quiet });
  await buildSchematics({ quiet });
  copyDocs();
  // It would keep every nested package.json out of the package, and a git install needs them.
  rmSync(join(distDir, '.npmignore'));
  writeFiles(root, { [stamp]: sources });
}

/** Builds the package unless dist/http-cache already matches the sources. */
export async function ensureBuilt() {
  const isBuilt = existsSync(join(root, stamp)) && existsSync(join(distDir, 'package.json'));
  if (isBuilt && readFileSync(join(root, stamp), 'utf8') === fingerprint()) return copyDocs();
  console.log('Building the package…');
  await build({ quiet: true });
}

async function buildSchematics(options) {
  const dir = join(libraryDir, 'schematics');
  // `npm run typecheck` covers these sources.
  await run([process.execPath, binPath('typescript', 'tsc'), '-p', dir, '--noCheck'], options);
  for (const file of listFiles(dir, /(?<!tsconfig)\.json$/)) {
    cpSync(join(dir, file), join(distDir, 'schematics', file));
  }
}

/** Puts the licence and the manual into the package. A changed page needs no new build. */
function copyDocs() {
  const pagesIn = (dir) =>
    existsSync(join(dir, 'docs')) ? listFiles(join(dir, 'docs')).map((file) => `docs/${file}`) : [];
  const files = ['README.md', 'LICENSE', ...pagesIn(root)];
  for (const file of pagesIn(distDir)) if (!files.includes(file)) rmSync(join(distDir, file));
  for (const file of files) {
    const [source, copy] = [join(root, file), join(distDir, file)];
    // An equal copy is left alone, since another command may be packing it.
    if (!existsSync(copy) || !readFileSync(copy).equals(readFileSync(source))) cpSync(source, copy);
  }
}

function fingerprint() {
  const inputs = [
    ...listFiles(libraryDir)
      .filter((file) => !/^test\/|\.spec\.ts$|\.test\.mjs$/.test(file))
      .map((file) => join(libraryDir, file)),
    ...['angular.json', 'tsconfig.json', 'package-lock.json'].map((name) => join(root, name)),
    fileURLToPath(import.meta.url),
  ];
  const hash = createHash('sha256');
  for (const path of inputs) hash.update(`\0${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}
