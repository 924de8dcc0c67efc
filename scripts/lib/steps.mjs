import { run } from './run.mjs';
import { Tally } from './tally.mjs';

/** How to read `{ passed, failed }` from what each kind of runner prints last. */
export const counters = {
  tally: (output) => ({
    passed: lastNumber(output, /^(\d+) passed, \d+ failed/gm),
    failed: lastNumber(output, /^\d+ passed, (\d+) failed/gm),
  }),
  karma: (output) => {
    // With several browsers, a last line adds them up.
    if (/^TOTAL: /m.test(output)) {
      return {
        passed: lastNumber(output, /^TOTAL: .*?(\d+) SUCCESS/gm),
        failed: lastNumber(output, /^TOTAL: (\d+) FAILED/gm),
      };
    }
    const failed = lastNumber(output, /Executed \d+ of \d+(?: \((\d+) FAILED\))?/g);
    return { passed: lastNumber(output, /Executed (\d+) of \d+/g) - failed, failed };
  },
  node: (output) => ({
    passed: lastNumber(output, /^ℹ pass (\d+)/gm),
    failed: lastNumber(output, /^ℹ fail (\d+)/gm) + lastNumber(output, /^ℹ cancelled (\d+)/gm),
  }),
  playwright: (output) => ({
    passed: lastNumber(output, /^ +(\d+) passed/gm),
    failed: lastNumber(output, /^ +(\d+) failed/gm) + lastNumber(output, /^ +(\d+) flaky/gm),
  }),
};

/**
 * Runs every `{ title, command, count? }` in turn, also after a failure, and adds up their counts.
 * `count` is one of the `counters`; a step without it runs no tests and only counts if it fails.
 */
export async function runSteps(steps, tally = new Tally()) {
  const summary = [];
  for (const step of steps) {
    console.log(`\n=== ${step.title}\n`);
    const start = performance.now();
    const { passed, failed } = await runStep(step);
    const seconds = Math.round((performance.now() - start) / 1000);
    tally.passed += passed;
    tally.failed += failed;
    const counts = step.count ? `${passed} of ${passed + failed}, ` : '';
    summary.push(`${failed ? 'FAIL' : 'ok  '}  ${step.title} (${counts}${seconds} s)`);
  }
  console.log(`\n${summary.join('\n')}`);
  tally.finish();
}

/** A step that crashed, or that was meant to run tests and ran none, has at least one failure. */
export async function runStep({ command, count }, options) {
  let output;
  let crashed = false;
  try {
    output = await run(command, options);
  } catch (error) {
    if (!options?.quiet) console.error(error.message);
    output = error.output ?? '';
    crashed = true;
  }
  const { passed, failed } = count?.(output) ?? { passed: 0, failed: 0 };
  const ranNothing = count && passed + failed === 0;
  return { passed, failed: crashed || ranNothing ? Math.max(failed, 1) : failed };
}

function lastNumber(output, pattern) {
  return Number([...output.matchAll(pattern)].at(-1)?.[1] ?? 0);
}
