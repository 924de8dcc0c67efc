import assert from 'node:assert/strict';
import { test } from 'node:test';
import { counters, runStep } from './steps.mjs';

function runPrinting(output, exitCode, count) {
  const script = `console.log(${JSON.stringify(output)}); process.exitCode = ${exitCode};`;
  return runStep({ command: [process.execPath, '-e', script], count }, { quiet: true });
}

for (const [runner, output] of [
  ['tally', '1 passed, 0 failed\nmore\n7 passed, 2 failed'],
  [
    'karma',
    'Chrome: Executed 3 of 9 (1 FAILED)\nChrome: Executed 9 of 9\x1b[31m (2 FAILED)\x1b[39m',
  ],
  ['karma', 'Firefox: Executed 4 of 4\nWebKit: Executed 5 of 5\nTOTAL: 2 FAILED, 7 SUCCESS'],
  ['node', 'ℹ tests 9\nℹ pass 7\nℹ fail 1\nℹ cancelled 1'],
  ['playwright', '  1 failed\n    a.spec.ts\n  1 flaky\n    b.spec.ts\n  7 passed (3.1s)'],
]) {
  test(`reads the counts of ${runner}`, async () => {
    assert.deepEqual(await runPrinting(output, 1, counters[runner]), { passed: 7, failed: 2 });
  });
}

test('a step that crashes fails, whatever it counted', async () => {
  const result = await runPrinting('3 passed, 0 failed', 1, counters.tally);
  assert.deepEqual(result, { passed: 3, failed: 1 });
});

test('a suite that runs no test fails', async () => {
  assert.deepEqual(await runPrinting('', 0, counters.karma), { passed: 0, failed: 1 });
});

test('a step without tests adds nothing unless it fails', async () => {
  assert.deepEqual(await runPrinting('', 0), { passed: 0, failed: 0 });
  assert.deepEqual(await runPrinting('', 2), { passed: 0, failed: 1 });
});
