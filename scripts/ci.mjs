import { ensureChrome } from './lib/chrome.mjs';
import { ensureInstalled } from './lib/install.mjs';
import { npm } from './lib/run.mjs';
import { counters, runSteps } from './lib/steps.mjs';

/** An npm script that passes or fails as a whole. */
const gate = (...args) => ({ title: `npm run ${args.join(' ')}`, command: npm('run', ...args) });
/** An npm script whose last line is `N passed, N failed`. */
const suite = (...args) => ({ ...gate(...args), count: counters.tally });

const steps = [
  gate('build'),
  gate('lint'),
  gate('typecheck'),
  suite('test'),
  suite('api'),
  suite('test:docs'),
  suite('test:package'),
  suite('size'),
  suite('conformance'),
  suite('test:compat', '--', 'oldest', 'newest', 'firefox', 'webkit'),
];

await ensureInstalled();
await ensureChrome();
await runSteps(steps);
