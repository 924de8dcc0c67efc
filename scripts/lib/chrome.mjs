import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { playwright, run } from './run.mjs';

const isRoot = process.getuid?.() === 0;

/** Keeps a test browser off the network. Chrome refuses to start as root with its sandbox on. */
export const chromeFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  ...(isRoot ? ['--no-sandbox'] : []),
];

/** `CHROME_BIN`, else a Chrome or Chromium on the PATH or in a usual place, else `undefined`. */
export function findChrome(env = process.env, platform = process.platform) {
  if (env.CHROME_BIN) {
    const chosen = [env.CHROME_BIN, ...onPath([env.CHROME_BIN], env)].find(existsSync);
    if (chosen) return chosen;
    throw new Error(`CHROME_BIN is ${env.CHROME_BIN}, which does not exist. Correct or unset it.`);
  }
  const names = ['chromium', 'google-chrome', 'google-chrome-stable', 'chromium-browser'];
  const executables = platform === 'win32' ? ['chrome.exe'] : names;
  return [...onPath(executables, env), ...usualPlaces(env, platform)].find(existsSync);
}

/** Finds a Chrome or installs one, and sets `CHROME_BIN` for the processes started afterwards. */
export async function ensureChrome() {
  const chrome = findChrome() ?? (await installChrome());
  process.env.CHROME_BIN = chrome;
  return chrome;
}

async function installChrome() {
  try {
    const hasApt = onPath(['apt-get'], process.env).some(existsSync);
    return (isRoot && hasApt && (await installWithApt())) || (await installWithPlaywright());
  } catch (cause) {
    throw new Error(
      'The tests need Chrome or Chromium. None was found, and none could be installed.\n' +
        'Install one (https://www.google.com/chrome/, or `sudo apt-get install chromium`), ' +
        'or set CHROME_BIN to the path of its executable, then run this command again.',
      { cause },
    );
  }
}

async function installWithApt() {
  console.log('Installing Chromium with apt…');
  const options = { env: { DEBIAN_FRONTEND: 'noninteractive' } };
  try {
    await run(['apt-get', 'update'], options);
    await run(['apt-get', 'install', '--yes', '--no-install-recommends', 'chromium'], options);
  } catch {
    // Not every distribution with apt has the package, and Playwright's download may still work.
  }
  return findChrome();
}

async function installWithPlaywright() {
  const { chromium } = await import('@playwright/test');
  if (!existsSync(chromium.executablePath())) {
    await run(playwright('install', '--no-shell', 'chromium'));
  }
  return chromium.executablePath();
}

function onPath(names, env) {
  const dirs = (env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => dirs.map((dir) => join(dir, name)));
}

function usualPlaces(env, platform) {
  switch (platform) {
    case 'darwin':
      return ['/Applications', join(homedir(), 'Applications')].flatMap((dir) =>
        ['Google Chrome', 'Chromium'].map((app) => join(dir, `${app}.app/Contents/MacOS`, app)),
      );
    case 'win32':
      return [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA]
        .filter(Boolean)
        .flatMap((dir) =>
          ['Google/Chrome', 'Chromium'].map((app) => join(dir, app, 'Application/chrome.exe')),
        );
    default:
      return ['/usr/bin/chromium', '/opt/google/chrome/chrome', '/snap/bin/chromium'];
  }
}
