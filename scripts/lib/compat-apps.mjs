import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createConsumer, lockedVersion } from './consumer.mjs';
import { parsePage } from './markdown.mjs';
import { ensureNode22 } from './node-22.mjs';
import { entryPoints, root } from './workspace.mjs';

/** The lowest version of each major in the peer range, then the newest release. */
export const targets = [
  { framework: '19.2.0', cli: '19.2.0', flags: ['--server-routing'] },
  { framework: '20.0.0', cli: '20.0.0' },
  { framework: '21.0.0', cli: '21.0.0', zone: '0.15.1' },
  { framework: '22.0.0', cli: '22.0.0' },
  { framework: '22.3.4', cli: '22.3.0' },
];

/** Installs a new workspace, checks the package in it, and gives the builds of compat/app that succeed. */
export async function prepareApps(target, tarball, tally) {
  const name = `Angular ${target.framework}`;
  const major = parseInt(target.framework);
  const check = (title, test) => tally.check(`${name}: ${title}`, test);

  let app;
  if (!(await check('installs', async () => (app = await install(target, tarball))))) return [];
  await check('ng add in a standalone app', () => ngAdd(app, 'app', 'src/app/app.config.ts'));
  await check('ng add in an NgModule app, which then builds', () => checkModuleApp(app, major));

  copyCompatApp(app, major);
  // Earlier versions set a new app up with Karma, under which the library's own specs run.
  if (major >= 21) await check('its unit tests pass under Vitest', () => checkUnitTests(app));

  const builds = [];
  // With zone.js the CLI compiles `async` away, so this choice cannot be left to run time.
  for (const zones of ['zoneless', 'zoned']) {
    const isZoned = zones === 'zoned';
    const outputPath = join(app.dir, 'dist', zones);
    const options = [`--output-path=${outputPath}`, ...(isZoned ? ['--polyfills=zone.js'] : [])];
    if (await check(`builds and prerenders, ${zones}`, () => app.build('app', ...options))) {
      builds.push({ name: `${name}, ${zones}`, isZoned, node: app.node, outputPath });
    }
  }
  return builds;
}

async function install({ framework, cli, zone = lockedVersion('zone.js'), flags = [] }, tarball) {
  const kept = process.env.COMPAT_WORKSPACES;
  const app = await createConsumer({
    angular: { framework, cli },
    node: parseInt(framework) >= 22 ? await ensureNode22() : process.execPath,
    flags: ['--ssr', ...flags],
    home: kept && join(kept, framework),
  });
  app.editJson('package.json', ({ dependencies, devDependencies }) => {
    dependencies['zone.js'] ??= zone;
    dependencies.redis = lockedVersion('redis');
    // Angular 19 asks for the types of Node 18, which lack `import.meta.dirname`.
    if (parseInt(framework) < 20) devDependencies['@types/node'] = lockedVersion('@types/node');
  });
  await app.install(tarball);
  app.replaceIn('tsconfig.json', '"skipLibCheck": true', '"skipLibCheck": false');
  assert.match(app.read('tsconfig.json'), /"skipLibCheck": false/);
  return app;
}

/** It imports every entry point, so that all their code is linked and all their types are checked. */
async function checkModuleApp(app, major) {
  await app.generate('modular', '--no-standalone', '--minimal');
  const src = 'projects/modular/src';
  await ngAdd(app, 'modular', `${src}/app/${major < 20 ? 'app.module.ts' : 'app-module.ts'}`);
  const imports = entryPoints().map(({ specifier }) => `import('${specifier}')`);
  app.replaceIn(`${src}/main.ts`, /$/, `\nconsole.log(${imports.join(', ')});\n`);
  await app.build('modular');
}

function copyCompatApp(app, major) {
  cpSync(join(root, 'compat', 'app'), app.dir, { recursive: true });
  app.editJson('angular.json', ({ projects }) => {
    const { options, configurations } = projects.app.architect.build;
    delete options.polyfills;
    // A new app's budget is not meant for one with every feature and the devtools in its main bundle.
    delete configurations.production.budgets;
  });
  if (major < 20) useNamesOfAngular19(app);
  if (major >= 22) cpSync(join(root, 'compat', 'angular-22'), app.dir, { recursive: true });
}

/** Runs the app's specs, and the examples of the page on testing. */
async function checkUnitTests(app) {
  const { examples } = parsePage(readFileSync(join(root, 'docs', 'testing.md'), 'utf8'));
  examples.forEach(({ code }, index) => app.write({ [`src/docs-${index}.spec.ts`]: code }));
  const output = await app.ng('test', 'app', '--no-watch');
  assert.match(output, new RegExp(`Test Files +${examples.length + 1} passed`));
}

function useNamesOfAngular19(app) {
  app.replaceIn('src/app/providers.ts', /provideZoneless/g, 'provideExperimentalZoneless');
  app.write({ 'src/app/app.component.ts': "export { App as AppComponent } from './app';\n" });
}

async function ngAdd(app, project, file) {
  const add = () => app.ng('add', 'ngx-http-cache', `--project=${project}`, '--storage=indexedDb');
  await add();
  const once = app.read(file);
  assert.match(
    once,
    /withInterceptors\(\[cacheInterceptor\]\)[^]*provideHttpCache\(withIndexedDb\(\), withRevalidation\(\)\)/,
  );
  await add();
  assert.equal(app.read(file), once);
}
