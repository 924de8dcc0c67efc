import { readdirSync, readFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const libraryDir = join(root, 'projects', 'http-cache');
export const distDir = join(root, 'dist', 'http-cache');
/** For what the scripts generate. Git ignores it. */
export const scratchDir = join(root, 'tmp');

export function readJson(...path) {
  return JSON.parse(readFileSync(join(...path), 'utf8'));
}

/** Writes `{ 'relative/path': content }` below `dir`. Anything but a string is written as JSON. */
export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(dir, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
}

/** A path as the documentation and the reports spell it: from the root, with forward slashes. */
export function fromRoot(path) {
  return relative(root, path).replaceAll(sep, '/');
}

/** The files below `dir` whose relative path matches, sorted, with forward slashes. */
export function listFiles(dir, pattern = /./) {
  return readdirSync(dir, { withFileTypes: true })
    .filter((entry) => entry.name !== 'node_modules')
    .flatMap((entry) =>
      entry.isDirectory()
        ? listFiles(join(dir, entry.name)).map((file) => `${entry.name}/${file}`)
        : entry.name,
    )
    .filter((file) => pattern.test(file))
    .sort();
}

/** Each folder of the library that has an ng-package.json, the primary entry point first. */
export function entryPoints() {
  const { name } = readJson(libraryDir, 'package.json');
  return listFiles(libraryDir, /(^|\/)ng-package\.json$/)
    .map((file) => posix.join(name, posix.dirname(file)))
    .sort()
    .map((specifier) => {
      const flatName = specifier.replaceAll('/', '-');
      return { specifier, flatName, types: join(distDir, 'types', `${flatName}.d.ts`) };
    });
}
