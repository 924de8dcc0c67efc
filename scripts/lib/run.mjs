import { spawn } from 'node:child_process';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { readJson, root } from './workspace.mjs';

/**
 * Runs `[program, ...args]` to its end, without a shell, and gives all that it printed.
 * On failure it rejects with an error whose `output` holds the same.
 * `quiet` prints nothing, and puts the output into the error's message instead.
 */
export function run([program, ...args], { cwd = root, env, quiet = false } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, NG_CLI_ANALYTICS: 'false', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let printed = '';
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        printed += text;
        if (!quiet) process[stream].write(text);
      });
    }
    child.on('error', reject);
    child.on('close', (code, signal) => {
      const output = stripVTControlCharacters(printed);
      if (code === 0) return resolve(output);
      const summary = `${[program, ...args].join(' ')} ended with ${signal ?? `code ${code}`}`;
      reject(Object.assign(new Error(quiet ? `${summary}\n${output}` : summary), { output }));
    });
  });
}

/** The command line of an npm call. Its script is run directly, since npm.cmd needs a shell. */
export function npm(...args) {
  const caller = process.env.npm_execpath;
  if (caller?.endsWith('npm-cli.js')) return [process.execPath, caller, ...args];
  if (process.platform !== 'win32') return ['npm', ...args];
  const bundled = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  return [process.execPath, bundled, ...args];
}

/** The script behind an executable of a package that is installed in `dir`. */
export function binPath(packageName, executable, dir = root) {
  const packageDir = join(dir, 'node_modules', packageName);
  return join(packageDir, readJson(packageDir, 'package.json').bin[executable]);
}

export function ng(...args) {
  return [process.execPath, binPath('@angular/cli', 'ng'), ...args];
}

export function playwright(...args) {
  return [process.execPath, binPath('@playwright/test', 'playwright'), ...args];
}
