import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { ensureBuilt } from './build.mjs';
import { binPath, npm, run } from './run.mjs';
import { distDir, readJson, root, writeFiles } from './workspace.mjs';

const installFlags = ['--prefer-offline', '--no-audit', '--no-fund'];
const { packages: lockedPackages } = readJson(root, 'package-lock.json');
const installedTools = new Map();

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
 * `flags` go to `ng new`. `angular: { cli, framework }` and `node` are versions to use in place of
 * the checkout's.
 */
export async function createConsumer({ flags = [], angular, node } = {}) {
  const tools = await installTools(angular?.cli ?? lockedVersion('@angular/cli'), node);
  const nodePath = node ? binPath('node', 'node', tools) : process.execPath;
  const ngNew = [nodePath, binPath('@angular/cli', 'ng', tools), 'new', 'app', '--defaults'];
  const parent = temporaryDir();
  await run([...ngNew, '--minimal', '--skip-git', '--skip-install', ...flags], {
    cwd: parent,
    quiet: true,
  });

  const app = new Consumer(join(parent, 'app'), nodePath);
  // The CLI turns its cache off in CI, and each build would link Angular again.
  app.editJson('angular.json', (workspace) => {
    workspace.cli = { ...workspace.cli, cache: { environment: 'all' } };
  });
  pin(app, angular ? (name) => angularVersion(name, angular) : checkoutVersion);
  return app;
}

/** Gives a folder with the CLI. The checkout's own refuses `ng new`, being inside a workspace. */
function installTools(angular, node) {
  const specs = [`@angular/cli@${angular}`, ...(node ? [`node@${node}`] : [])];
  const key = specs.join();
  if (!installedTools.has(key)) {
    const cwd = temporaryDir();
    writeFiles(cwd, { 'package.json': { private: true } });
    const installed = run(npm('install', ...installFlags, ...specs), { cwd, quiet: true });
    installedTools.set(
      key,
      installed.then(() => cwd),
    );
  }
  return installedTools.get(key);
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
