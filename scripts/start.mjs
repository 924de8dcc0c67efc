// Serves the playground and its API. Arguments go to `ng serve`: `npm start -- --port 4201`.
import { spawn } from 'node:child_process';
import { ensureInstalled } from './lib/install.mjs';
import { ng } from './lib/run.mjs';
import { root } from './lib/workspace.mjs';

await ensureInstalled();

const servers = [
  [process.execPath, 'projects/playground/server/main.mjs'],
  ng('serve', 'playground', ...process.argv.slice(2)),
].map(([program, ...args]) => spawn(program, args, { cwd: root, stdio: 'inherit' }));

function stop() {
  for (const server of servers) server.kill();
}

// Neither server is of use without the other.
for (const server of servers) {
  server.on('exit', (code) => {
    if (code) process.exitCode ??= code;
    stop();
  });
}
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
