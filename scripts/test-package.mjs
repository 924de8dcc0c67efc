// Proves that the package works in a new app, from its tarball and from the repository's git URL.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { createConsumer, packLibrary, temporaryDir } from './lib/consumer.mjs';
import { parsePage } from './lib/markdown.mjs';
import { npm, run } from './lib/run.mjs';
import { Tally } from './lib/tally.mjs';
import { entryPoints, libraryDir, listFiles, readJson, root } from './lib/workspace.mjs';

const tally = new Tally();
const library = readJson(libraryDir, 'package.json');
const tarball = await packLibrary();

await tally.check('publint finds nothing in the tarball', async () => {
  const bytes = new Uint8Array(readFileSync(tarball));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, strict: true });
  assert.ok(!messages.length, messages.map((message) => formatMessage(message, pkg)).join('\n'));
});

await tally.check("the root manifest, which a git install uses, matches the library's", () => {
  const manifest = readJson(root, 'package.json');
  for (const field of ['name', 'version', 'license', 'dependencies', 'peerDependencies']) {
    assert.deepEqual(manifest[field], library[field]);
  }
});

const app = await createConsumer({ flags: ['--minimal'] });
await app.install();
importEverything();
const configFile = 'src/app/app.config.ts';
const freshConfig = app.read(configFile);

for (const [source, spec] of Object.entries({ tarball, git: await snapshotUrl() })) {
  if (await tally.check(`${source}: installs`, () => app.install(spec))) {
    await tally.check(`${source}: brings no second Angular or RxJS`, checkPeersAreShared);
    await tally.check(
      `${source}: has the licence, the README and all that it links to`,
      checkShippedFiles,
    );
    await tally.check(`${source}: ng add sets up the interceptor`, checkNgAdd);
    await tally.check(`${source}: every entry point builds with no warning`, () => app.build());
  }
  await app.run(npm('uninstall', library.name));
  rmSync(join(app.dir, '.angular'), { recursive: true, force: true });
}
tally.finish();

/** Makes the app keep all that the package exports, so that all of it is linked and bundled. */
function importEverything() {
  const imports = entryPoints().map(({ specifier }) => `import('${specifier}')`);
  app.write({ 'src/main.ts': `${app.read('src/main.ts')}\nconsole.log(${imports.join(', ')});\n` });
}

function checkPeersAreShared() {
  const installed = Object.keys(readJson(app.dir, 'package-lock.json').packages);
  for (const peer of Object.keys(library.peerDependencies)) {
    assert.ok(installed.includes(`node_modules/${peer}`), `${peer} is missing`);
  }
  const nested = installed.filter((path) => path.startsWith(`node_modules/${library.name}/`));
  assert.deepEqual(nested, []);
}

async function checkNgAdd() {
  app.write({ [configFile]: freshConfig });
  await app.ng('add', library.name, '--defaults');
  assert.match(app.read(configFile), /withInterceptors\(\[cacheInterceptor\]\)/);
}

function checkShippedFiles() {
  const installed = join(app.dir, 'node_modules', library.name);
  assert.ok(existsSync(join(installed, 'LICENSE')), 'LICENSE is missing');
  const pages = listFiles(join(root, 'docs'), /\.md$/).map((page) => join('docs', page));
  for (const page of ['README.md', ...pages]) {
    const { links } = parsePage(readFileSync(join(installed, page), 'utf8'));
    for (const { href } of links.filter((link) => !/^[a-z]+:/i.test(link.href))) {
      const target = join(installed, dirname(page), href.split('#')[0]);
      assert.ok(existsSync(target), `${page} links to ${href}, which is not in the package`);
    }
  }
}

/** A git URL of the working tree as it is now. The checkout's own would miss uncommitted work. */
async function snapshotUrl() {
  const dir = temporaryDir();
  const list = ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of (await run(list, { quiet: true })).split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(dir, file));
  }
  const settings = ['user.name=Test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const git = ['git', ...settings.flatMap((setting) => ['-c', setting])];
  for (const args of [['init'], ['add', '.'], ['commit', '--no-verify', '-m', 'Snapshot']]) {
    await run([...git, ...args], { cwd: dir, quiet: true });
  }
  return `git+${pathToFileURL(dir)}`;
}
