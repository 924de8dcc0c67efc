import handleConfig from 'http-cache-tests/server/handle-config.mjs';
import handleState from 'http-cache-tests/server/handle-state.mjs';
import handleTest from 'http-cache-tests/server/handle-test.mjs';
import groups from 'http-cache-tests/tests/index.mjs';
import assert from 'node:assert/strict';
import { readJson, root } from '../scripts/lib/workspace.mjs';
import { knownFailures } from './known-failures.mjs';

/** More required tests than any browser's own cache passes, and as many optimal ones. */
const TARGETS = { required: 115, optimal: 48 };

/** A test that every working cache fails. */
const CONTROL = {
  id: 'control',
  name: 'control',
  requests: [
    { response_headers: [['Cache-Control', 'max-age=3600']] },
    { expected_type: 'not_cached' },
  ],
};

const profile = groups.flatMap((group) => group.tests).filter((test) => !test.browser_skip);
const byId = new Map(profile.map((test) => [test.id, test]));
const kindOf = (test) => test.kind ?? 'required';
/** The third kind, `check`, only records behaviour that the RFC leaves open. */
const scored = profile.filter((test) => kindOf(test) in TARGETS);

export function suiteHandler(request, response) {
  const [, route, ...segments] = request.url.split('?')[0].split('/');
  const handle = { config: handleConfig, state: handleState, test: handleTest }[route];
  return handle ? handle(segments, request, response) : response.writeHead(404).end();
}

/** Fails on a result that departs from the known failures either way, and below a target. */
export async function checkSuite(page, tally) {
  const session = await page.context().newCDPSession(page);
  await session.send('Network.enable');
  await session.send('Network.setCacheDisabled', { cacheDisabled: true });

  const results = await run(page, scored, 'HttpClient');
  const known = new Set(Object.values(knownFailures).flat());
  // Some tests allow a second or two between requests, which a loaded machine can miss.
  const suspects = scored.filter(({ id }) => failureOf(id, results) && !known.has(id));
  if (suspects.length) {
    console.log(`Running again: ${suspects.map(({ id }) => id).join(', ')}`);
    Object.assign(results, await run(page, suspects, 'HttpClient'));
  }

  for (const { id } of scored) {
    const failure = failureOf(id, results);
    if (!known.has(id)) tally.record(failure ? [`FAIL  ${id}: ${failure}`] : []);
    else if (!failure) tally.record([`FAIL  ${id} passes: take it out of known-failures.mjs`]);
  }

  printScores('ngx-http-cache', results);
  for (const [kind, target] of Object.entries(TARGETS)) {
    await tally.check(`at least ${target} ${kind} tests pass`, () =>
      assert.ok(scoreOf(kind, results).passed >= target),
    );
  }
  await tally.check("the browser's own cache was off", async () => {
    const outcome = await page.evaluate((test) => globalThis.runTests([test], 'fetch'), CONTROL);
    assert.equal(outcome.control, true);
  });
}

/** Prints what this Chromium's own cache scores, beside the results that come with the suite. */
export async function scoreBrowser(page) {
  printScores('This Chromium', await run(page, scored, 'fetch'));
  for (const name of ['firefox', 'safari']) {
    const results = readJson(root, 'node_modules', 'http-cache-tests', 'results', `${name}.json`);
    printScores(`The suite's ${name}.json`, results);
  }
}

function run(page, tests, through) {
  const needed = new Set(tests);
  for (const test of needed) test.depends_on?.forEach((id) => needed.add(byId.get(id)));
  const slowestFirst = [...needed].sort((a, b) => pausesOf(b) - pausesOf(a));
  return page.evaluate((args) => globalThis.runTests(...args), [slowestFirst, through]);
}

function pausesOf(test) {
  return test.requests.filter((request) => 'pause_after' in request).length;
}

/** Why a test does not pass. As in the suite's own report, it needs those that it depends on. */
function failureOf(id, results) {
  const unmet = byId.get(id).depends_on?.find((dependency) => failureOf(dependency, results));
  if (unmet) return `depends on ${unmet}`;
  return results[id] === true ? undefined : (results[id]?.join(': ') ?? 'not run');
}

function scoreOf(kind, results) {
  const tests = scored.filter((test) => kindOf(test) === kind);
  return { passed: tests.filter(({ id }) => !failureOf(id, results)).length, all: tests.length };
}

function printScores(name, results) {
  const scores = Object.keys(TARGETS).map((kind) => {
    const { passed, all } = scoreOf(kind, results);
    return `${passed} of ${all} ${kind}`;
  });
  console.log(`${name}: ${scores.join(', ')}`);
}
