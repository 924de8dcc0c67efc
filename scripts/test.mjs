import { join } from 'node:path';
import { ensureBuilt } from './lib/build.mjs';
import { ensureChrome } from './lib/chrome.mjs';
import { ensureInstalled } from './lib/install.mjs';
import { ng, playwright } from './lib/run.mjs';
import { counters, runSteps } from './lib/steps.mjs';
import { listFiles, root } from './lib/workspace.mjs';

await ensureInstalled();
await ensureChrome();
await ensureBuilt();

const nodeTests = ['bench', 'projects', 'scripts'].flatMap((dir) =>
  listFiles(join(root, dir), /\.test\.mjs$/).map((file) => join(dir, file)),
);

await runSteps([
  { title: 'Browser specs', command: ng('test', 'http-cache'), count: counters.karma },
  {
    title: 'Node tests',
    command: [process.execPath, '--test', '--test-reporter=spec', ...nodeTests],
    count: counters.node,
  },
  { title: 'Playground build', command: ng('build', 'playground', '--configuration=packaged') },
  { title: 'End-to-end tests', command: playwright('test'), count: counters.playwright },
]);
