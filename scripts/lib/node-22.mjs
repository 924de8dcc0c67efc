import { join } from 'node:path';
import { temporaryDir } from './consumer.mjs';
import { run } from './run.mjs';

/** The lowest release that Angular 22 accepts. */
const VERSION = '22.22.3';

let installation;

/** The path of a Node that can run Angular 22: the running one, or else conda-forge's build. */
export async function ensureNode22() {
  if (parseInt(process.versions.node) >= 22) return process.execPath;
  return (installation ??= installWithMicromamba());
}

async function installWithMicromamba() {
  const prefix = join(temporaryDir(), 'node');
  const source = ['--override-channels', '--channel=conda-forge', `nodejs=${VERSION}`];
  try {
    await run(['micromamba', 'create', '--yes', `--prefix=${prefix}`, ...source], { quiet: true });
  } catch (cause) {
    throw new Error(
      `Angular 22 needs Node ${VERSION} or later. Run this command on such a Node, or put ` +
        `micromamba on the PATH, which installs one from conda-forge.\n${cause.message}`,
      { cause },
    );
  }
  return join(prefix, process.platform === 'win32' ? 'node.exe' : 'bin/node');
}
