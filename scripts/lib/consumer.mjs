import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { ensureBuilt } from './build.mjs';
import { binPath, npm, run } from './run.mjs';
import { distDir, readJson, root, writeFiles } from './workspace.mjs';

const installFlags = ['--prefer-offline', '--no-audit', '--no-fund'];
const { packages: lockedPackages } = readJson(root, 'package-lock.json');

/** A new folder outside the checkout, where none of our node_modules resolve. Gone on exit. */
export function temporaryDir() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'http-cache-')));
  process.on('exit', () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}

/** Packs dist/http-cache, building it first if need be, and gives the path of the tarball. */
export async function packLibrary() {
  await ensureBuilt();
  const dir = temporaryDir();
  await run(npm('pack', '--pack-destination', dir), { cwd: distDir, quiet: true });
  const { name, version } = readJson(distDir, 'package.json');
  return join(dir, `${name}-${version}.tgz`);
}

/**
 * An app as `ng new` makes it, named "app", outside the checkout and with nothing installed yet.
 *
 *     const app = await createConsumer({ flags: ['--no-standalone'] });
 *     await app.install(await packLibrary());
 *     app.write({ 'src/main.ts': '…' });
 *     await app.build();
 *
 * `flags` go to `ng new`. `angular: { cli, framework }` are versions to use in place of the
 * checkout's, and `node` is the executable to run them on. An app in a given `home` finds there
 * what an earlier run installed and cached.
 */
export async function createConsumer({
  flags = [],
  angular,
  node = process.execPath,
  home = temporaryDir(),
} = {}) {
  const tools = join(home, 'tools');
  await installCli(tools, angular?.cli ?? lockedVersion('@angular/cli'));
  const app = new Consumer(join(home, 'app'), node);

  removeSources(app.dir);
  const ngNew = [node, binPath('@angular/cli', 'ng', tools), 'new', 'app', '--defaults'];
  await run([...ngNew, '--skip-git', '--skip-install', ...flags], { cwd: home, quiet: true });
  // The CLI turns its cache off in CI, and each build would link Angular again.
  app.editJson('angular.json', (workspace) => {
    workspace.cli = { ...workspace.cli, cache: { environment: 'all' } };
  });
  leaveOutWebpack(app);
  pin(app, angular ? (name) => angularVersion(name, angular) : checkoutVersion);
  return app;
}

/** Installs a CLI, since the checkout's own refuses `ng new`, being inside a workspace. */
function installCli(dir, cli) {
  writeFiles(dir, {
    'package.json': { private: true, dependencies: { '@angular/cli': cli } },
  });
  return run(npm('install', ...installFlags), { cwd: dir, quiet: true });
}

function removeSources(dir) {
  const kept = ['node_modules', 'package-lock.json', '.angular'];
  for (const name of existsSync(dir) ? readdirSync(dir) : []) {
    if (!kept.includes(name)) rmSync(join(dir, name), { recursive: true });
  }
}

/** Angular 19 reaches `@angular/build` through a package that also installs all of webpack. */
function leaveOutWebpack(app) {
  for (const file of ['angular.json', 'package.json']) {
    app.replaceIn(file, /@angular-devkit\/build-angular/g, '@angular/build');
  }
}

class Consumer {
  /** `node` is the executable that the app's commands run on. */
  constructor(dir, node) {
    this.dir = dir;
    this.node = node;
  }

  read(file) {
    return readFileSync(join(this.dir, file), 'utf8');
  }

  /** Takes `{ 'relative/path': content }`; anything but a string is written as JSON. */
  write(files) {
    writeFiles(this.dir, files);
  }

  replaceIn(file, pattern, replacement) {
    this.write({ [file]: this.read(file).replace(pattern, replacement) });
  }

  /** Lets `change` alter the parsed content of a JSON file, and writes it back. */
  editJson(file, change) {
    const content = readJson(this.dir, file);
    change(content);
    this.write({ [file]: content });
  }

  /** Runs a command in the app and gives its output, which is printed only if it fails. */
  run(command, env) {
    const PATH = [dirname(this.node), process.env.PATH].join(delimiter);
    const defaults = { PATH, npm_config_prefer_offline: 'true' };
    return run(command, { cwd: this.dir, quiet: true, env: { ...defaults, ...env } });
  }

  /** Installs the app's own dependencies and any further packages. */
  install(...specs) {
    return this.run(npm('install', ...installFlags, ...specs));
  }

  ng(...args) {
    return this.run([this.node, binPath('@angular/cli', 'ng', this.dir), ...args]);
  }

  /** Adds an application to the workspace, in projects/. */
  async generate(name, ...flags) {
    await this.ng('generate', 'application', name, '--skip-package-json', '--defaults', ...flags);
    leaveOutWebpack(this);
  }

  /** A production build into dist/app. A warning fails it. */
  async build(...args) {
    const output = await this.ng('build', ...args);
    if (/\bwarning\b/i.test(output)) throw new Error(`The build has warnings:\n${output}`);
    return output;
  }
}

/** The same versions on every run. Those that `ng new` writes may not even be published yet. */
function pin(app, versionOf) {
  app.editJson('package.json', ({ dependencies, devDependencies }) => {
    for (const versions of [dependencies, devDependencies]) {
      for (const name of Object.keys(versions)) versions[name] = versionOf(name) ?? versions[name];
    }
  });
}

function angularVersion(name, { cli, framework }) {
  if (!name.startsWith('@angular/')) return undefined;
  return /\/(build|cli|ssr)$/.test(name) ? cli : framework;
}

/** Versions that npm already has in its cache. */
function checkoutVersion(name) {
  const cli = lockedVersion('@angular/cli').replace(/\d+$/, 'x');
  const framework = lockedVersion('@angular/core');
  return lockedVersion(name) ?? angularVersion(name, { cli, framework });
}

export function lockedVersion(name) {
  return lockedPackages[`node_modules/${name}`]?.version;
}
