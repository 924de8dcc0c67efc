import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createConsumer, lockedVersion } from './consumer.mjs';
import { root } from './workspace.mjs';

/** By major version of Angular, the CLI and Node to use where they are not the checkout's. */
export const targets = {
  21: {},
  22: { angular: { cli: '22.3.0', framework: '22.3.4' }, node: '22.23.3' },
};

/** Installs a new workspace, tries `ng add` in it, and gives the builds of compat/app that succeed. */
export async function prepareApps(version, tarball, tally) {
  const check = (title, test) => tally.check(`Angular ${version}: ${title}`, test);
  const app = await createConsumer({ ...targets[version], flags: ['--ssr'] });
  await app.install(
    tarball,
    ...['redis', 'zone.js'].map((name) => `${name}@${lockedVersion(name)}`),
  );

  await check('ng add in a standalone app', () => ngAdd(app, 'app', 'src/app/app.config.ts'));
  await check('ng add in an NgModule app, which then builds', async () => {
    await app.ng(
      'generate',
      'application',
      'modular',
      '--no-standalone',
      '--minimal',
      '--skip-install',
      '--defaults',
    );
    await ngAdd(app, 'modular', 'projects/modular/src/app/app-module.ts');
    await app.build('modular');
  });

  cpSync(join(root, 'compat', 'app'), app.dir, { recursive: true });
  // A new app's budget is not meant for one with every feature and the devtools in its main bundle.
  app.editJson('angular.json', ({ projects }) => {
    delete projects.app.architect.build.configurations.production.budgets;
  });
  const builds = [];
  // With zone.js the CLI compiles `async` away, so this choice cannot be left to run time.
  for (const zones of ['zoneless', 'zoned']) {
    const isZoned = zones === 'zoned';
    const outputPath = join(app.dir, 'dist', zones);
    const options = [`--output-path=${outputPath}`, ...(isZoned ? ['--polyfills=zone.js'] : [])];
    if (await check(`builds and prerenders, ${zones}`, () => app.build('app', ...options))) {
      builds.push({ name: `Angular ${version}, ${zones}`, isZoned, node: app.node, outputPath });
    }
  }
  return builds;
}

async function ngAdd(app, project, file) {
  const add = () => app.ng('add', 'ngx-http-cache', `--project=${project}`, '--storage=indexedDb');
  await add();
  const once = app.read(file);
  assert.match(
    once,
    /withInterceptors\(\[cacheInterceptor\]\)[^]*provideHttpCache\(withIndexedDb\(\)\)/,
  );
  await add();
  assert.equal(app.read(file), once);
}
