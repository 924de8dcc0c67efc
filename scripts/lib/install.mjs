// This file runs before anything is installed, so it and its imports use only Node's own modules.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { npm, run } from './run.mjs';
import { readJson, root } from './workspace.mjs';

/** Installs the dependencies unless each direct one is there in its locked version. */
export async function ensureInstalled() {
  const { packages } = readJson(root, 'package-lock.json');
  const names = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
  const isCurrent = (name) => {
    const manifest = join(root, 'node_modules', name, 'package.json');
    const locked = packages[`node_modules/${name}`];
    return existsSync(manifest) && readJson(manifest).version === locked.version;
  };
  // npm writes this file last, so an interrupted installation has none.
  const wasInstalled = existsSync(join(root, 'node_modules', '.package-lock.json'));
  if (wasInstalled && names.every(isCurrent)) return;

  console.log('Installing dependencies…');
  const command = wasInstalled ? ['install', '--no-save'] : ['ci'];
  await run(npm(...command, '--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit'));
}
