import { SchematicTestRunner } from '@angular-devkit/schematics/testing/index.js';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { distDir } from '../../../../scripts/lib/workspace.mjs';

export const runner = new SchematicTestRunner(
  'library',
  join(distDir, 'schematics', 'collection.json'),
);
export const APP = '/projects/app/src/app';
export const MAIN = '/projects/app/src/main.ts';
export const CONFIG = `${APP}/app.config.ts`;
export const MODULE = `${APP}/app-module.ts`;
export const CACHED = 'withInterceptors([cacheInterceptor])';

export const generate = (name, options, tree) =>
  runner.runExternalSchematic('@schematics/angular', name, options, tree);

export async function newApp(options, files = {}) {
  const workspace = { name: 'workspace', version: '21.2.0', newProjectRoot: 'projects' };
  const tree = await generate(
    'application',
    { name: 'app', ...options },
    await generate('workspace', workspace),
  );
  for (const [path, text] of Object.entries(files)) {
    tree[tree.exists(path) ? 'overwrite' : 'create'](path, text);
  }
  return tree;
}

export function config(providers, imports = '') {
  return `import { provideHttpClient, withFetch, withInterceptors, withInterceptorsFromDi } from '@angular/common/http';
${imports}
export const appConfig = { providers: [${providers}] };`;
}

export const contents = (tree) =>
  Object.fromEntries(tree.files.map((path) => [path, tree.readContent(path)]));

/** Runs the schematic, and checks on the way that a second run changes nothing. */
export async function ngAdd(tree, options = {}) {
  const once = await runner.runSchematic('ng-add', options, tree);
  const expected = contents(once);
  assert.deepEqual(contents(await runner.runSchematic('ng-add', options, once)), expected);
  return expected;
}

export function assertHas(text, ...parts) {
  for (const part of parts) assert.ok(text.includes(part), `Expected ${part} in:\n${text}`);
}

/** Runs the schematic, and gives the files and the warnings. */
export async function ngAddWithWarnings(tree, options) {
  const warnings = [];
  const subscription = runner.logger.subscribe(({ level, message }) => {
    if (level === 'warn') warnings.push(message);
  });
  const files = await ngAdd(tree, options).finally(() => subscription.unsubscribe());
  return { files, warnings };
}
