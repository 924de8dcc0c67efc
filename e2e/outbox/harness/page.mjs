import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';

const pages = new Map();

/** The harness as one HTML page, bundled from dist/http-cache. */
export function harnessPage(zoned = false) {
  if (!pages.has(zoned)) pages.set(zoned, bundle(zoned));
  return pages.get(zoned);
}

export function harnessPath(options) {
  return `/outbox-harness?${new URLSearchParams({ options: JSON.stringify(options) })}`;
}

async function bundle(zoned) {
  const { outputFiles } = await build({
    stdin: {
      contents: `${zoned ? "import 'zone.js';" : ''} import './app.ts';`,
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    bundle: true,
    minify: true,
    write: false,
    // Without the workspace's paths, the package's name resolves through its exports.
    tsconfigRaw: {},
    // As in Angular's own builds, since zone.js cannot follow a native `await`.
    supported: { 'async-await': !zoned },
  });
  const script = outputFiles[0].text.replaceAll('<!--', '\\x3C!--');
  return `<!doctype html><meta charset="utf-8"><title>Outbox</title><script>${script}</script>`;
}
