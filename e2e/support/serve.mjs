// Serves the built playground and its API from one origin, so that no proxy hides a broken connection.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { createApi } from '../../projects/playground/server/api.mjs';

const ROOT = new URL('../../dist/playground/', import.meta.url);
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

const api = createApi();

createServer((request, response) =>
  request.url.startsWith('/api/') ? api(request, response) : serveFile(request, response),
).listen(Number(process.env.E2E_PORT ?? 4400), '127.0.0.1');

async function serveFile(request, response) {
  // The build is flat. Any other path is a route of the app.
  const file = /^\/([\w-]+\.\w+)(?:\?|$)/.exec(request.url)?.[1] ?? 'index.html';
  try {
    const content = await readFile(new URL(file, ROOT));
    const type = TYPES[extname(file)] ?? 'application/octet-stream';
    response.writeHead(200, { 'Content-Type': type }).end(content);
  } catch {
    response.writeHead(404, { 'Content-Type': 'text/plain' });
    response.end(`No dist/playground/${file}. Run: ng build playground --configuration=packaged`);
  }
}
