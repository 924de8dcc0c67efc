import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { binPath, ng, run } from './run.mjs';
import { distDir, libraryDir, listFiles, root, writeFiles } from './workspace.mjs';

const shippedFiles = ['README.md', 'LICENSE'].filter((name) => existsSync(join(root, name)));
/** Holds the fingerprint of the sources that dist/http-cache was built from. */
const stamp = join('dist', 'http-cache.sha256');

/** Builds the package into dist/http-cache. */
export async function build({ quiet = false } = {}) {
  const sources = fingerprint();
  rmSync(join(root, stamp), { force: true });
  await run(ng('build', 'http-cache'), { quiet });
  await buildSchematics({ quiet });
  for (const name of shippedFiles) cpSync(join(root, name), join(distDir, name));
  // It would keep every nested package.json out of the package, and a git install needs them.
  rmSync(join(distDir, '.npmignore'));
  writeFiles(root, { [stamp]: sources });
}

/** Builds the package unless dist/http-cache already matches the sources. */
export async function ensureBuilt() {
  const isBuilt = existsSync(join(root, stamp)) && existsSync(join(distDir, 'package.json'));
  if (isBuilt && readFileSync(join(root, stamp), 'utf8') === fingerprint()) return;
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

function fingerprint() {
  const inputs = [
    ...listFiles(libraryDir)
      .filter((file) => !/^test\/|\.spec\.ts$|\.test\.mjs$/.test(file))
      .map((file) => join(libraryDir, file)),
    ...[...shippedFiles, 'angular.json', 'tsconfig.json', 'package-lock.json'].map((name) =>
      join(root, name),
    ),
    fileURLToPath(import.meta.url),
  ];
  const hash = createHash('sha256');
  for (const path of inputs) hash.update(`\0${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}
