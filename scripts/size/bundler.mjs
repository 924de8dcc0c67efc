import { appendFileSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ng, run } from '../lib/run.mjs';
import { distDir, entryPoints, listFiles, scratchDir, writeFiles } from '../lib/workspace.mjs';

export const sizeDir = join(scratchDir, 'size');

/** Added to each entry point, so that an app can import it while using none of its code. */
export const probe = '\nexport const probe = [];\n';

/** Installs the built package in the workspace that the measured apps are built in. */
export function installPackage() {
  const packageDir = join(sizeDir, 'node_modules', 'ngx-http-cache');
  rmSync(packageDir, { recursive: true, force: true });
  cpSync(distDir, packageDir, { recursive: true });
  for (const { flatName } of entryPoints()) {
    appendFileSync(join(packageDir, 'fesm2022', `${flatName}.mjs`), probe);
    appendFileSync(join(packageDir, 'types', `${flatName}.d.ts`), 'export const probe: [];\n');
  }
  writeFiles(sizeDir, {
    'package.json': { private: true },
    'angular.json': {
      version: 1,
      // Linking Angular is most of a build, and the cache spares all builds but the first from it.
      cli: { cache: { environment: 'all' } },
      projects: {
        app: {
          projectType: 'application',
          root: '',
          architect: {
            build: {
              builder: '@angular/build:application',
              options: { index: false },
              configurations: { mapped: { sourceMap: { scripts: true, vendor: true } } },
            },
          },
        },
      },
    },
  });
}

/** Makes a production build of `files`, which include a `main.ts`, and gives its script. */
export async function bundle(name, files, { sourceMap = false } = {}) {
  const dir = join(sizeDir, name);
  writeFiles(dir, {
    ...files,
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        skipLibCheck: true,
        target: 'es2022',
        module: 'preserve',
        types: [],
      },
      files: ['main.ts'],
    },
  });
  const options = [
    `--browser=${name}/main.ts`,
    `--ts-config=${name}/tsconfig.json`,
    `--output-path=${name}/dist`,
  ];
  if (sourceMap) options.push('--configuration=mapped');
  await run(ng('build', ...options), { cwd: sizeDir, quiet: true });

  const scripts = listFiles(join(dir, 'dist', 'browser'), /\.js$/);
  if (scripts.length !== 1) throw new Error(`Expected one script, but found ${scripts}.`);
  const path = join(dir, 'dist', 'browser', scripts[0]);
  const code = readFileSync(path, 'utf8').replace(/^\/\/# (sourceMappingURL|debugId)=.*\n?/gm, '');
  return {
    path,
    code,
    minified: Buffer.byteLength(code),
    gzipped: gzipSync(code, { level: 9 }).length,
  };
}
