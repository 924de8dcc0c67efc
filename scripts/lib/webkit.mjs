import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ADVICE = 'Install the Debian packages webkit2gtk-driver, xvfb and xauth.';

/** The browser that comes with WebKitGTK. It is not on the PATH. */
export function findMiniBrowser() {
  const found = readdirSync('/usr/lib')
    .map((dir) => join('/usr/lib', dir, 'webkit2gtk-4.1', 'MiniBrowser'))
    .find(existsSync);
  if (!found) throw new Error(`WebKit's MiniBrowser was not found. ${ADVICE}`);
  return found;
}

/**
 * Starts a WebKitGTK program on a virtual display, with an empty profile. `ended` gives what it
 * printed; `stop` ends it and all that it started.
 */
export function startOnVirtualDisplay(command) {
  const home = mkdtempSync(join(tmpdir(), 'http-cache-webkit-'));
  const child = spawn('xvfb-run', ['--auto-servernum', ...command], {
    // A process group of its own, since xvfb-run passes no signal on.
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: home,
      LANG: 'C.UTF-8',
      NO_AT_BRIDGE: '1',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      // Otherwise `navigator.onLine` is false on a machine that has only loopback.
      GIO_USE_NETWORK_MONITOR: 'base',
    },
  });
  let printed = '';
  child.stderr.on('data', (text) => (printed += text));

  const kill = () => {
    try {
      process.kill(-child.pid);
    } catch {
      // It has ended already, or never started.
    }
  };
  process.on('exit', kill);
  const ended = once(child, 'close')
    .then(
      () => printed,
      (error) => `${error.message}. ${ADVICE}`,
    )
    .finally(() => {
      process.off('exit', kill);
      rmSync(home, { recursive: true, force: true, maxRetries: 3 });
    });
  return { ended, stop: () => (kill(), ended) };
}

/** A Karma launcher. WebDriver would give a private window, which keeps nothing on disk. */
function WebKitLauncher(baseLauncherDecorator, captureTimeoutLauncherDecorator, logger) {
  baseLauncherDecorator(this);
  captureTimeoutLauncherDecorator(this);
  this.name = 'WebKit';

  let browser;
  this.on('start', (url) => {
    browser = startOnVirtualDisplay([findMiniBrowser(), url]);
    void browser.ended.then((printed) => {
      if (!browser) return this._done();
      logger.create('launcher').error(`WebKit ended by itself.\n${printed}`);
      this._done('crashed');
    });
  });
  this.on('kill', (done) => {
    const stopped = Promise.resolve(browser?.stop());
    browser = undefined;
    void stopped.then(() => done());
  });
}

function allowShortStacks(files) {
  const pattern = fileURLToPath(new URL('short-stacks.js', import.meta.url));
  files.unshift({ pattern, included: true, served: true, watched: false });
}
allowShortStacks.$inject = ['config.files'];

/** List `short-stacks` before `jasmine` among the frameworks, so that it loads after it. */
export const webKitPlugin = {
  'launcher:WebKit': ['type', WebKitLauncher],
  'framework:short-stacks': ['factory', allowShortStacks],
};
