// `--if-changed` is for `prepare`, which npm runs twice when it installs from a git URL.
import { build, ensureBuilt } from './lib/build.mjs';

await (process.argv.includes('--if-changed') ? ensureBuilt() : build());
