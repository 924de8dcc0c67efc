import { build } from 'esbuild';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { root } from '../scripts/lib/workspace.mjs';

/** Serves on a free loopback port, which is an origin of its own. */
export async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Bundles the test page with the built package, and gives what adds it to a request handler. */
export async function pageHandler() {
  const { outputFiles } = await build({
    entryPoints: [join(root, 'conformance', 'page', 'main.mjs')],
    bundle: true,
    write: false,
    // Without the workspace's paths, the package's name resolves to its build.
    tsconfigRaw: {},
  });
  const files = new Map([
    ['/', ['text/html', '<!doctype html><meta charset="utf-8"><script src="/main.js"></script>']],
    ['/main.js', ['text/javascript', outputFiles[0].text]],
    ['/favicon.ico', ['image/x-icon', '']],
  ]);
  return (handle) => (request, response) => {
    if (!files.has(request.url)) return handle(request, response);
    const [type, content] = files.get(request.url);
    return response.writeHead(200, { 'Content-Type': type }).end(content);
  };
}
