import fc from 'fast-check';
import { withStorage } from 'ngx-http-cache';
import { bucketOf, Model, TTL, URLS } from '../../test/model';
import { ScriptedDriver } from '../../test/scripted-driver';
import { fakeClock } from '../../test/time';

interface World {
  model: Model;
  clock: ReturnType<typeof fakeClock>;
  driver: ScriptedDriver;
}

/** An arbitrary step that prints as its name and argument when a run fails. */
function step<T>(
  weight: number,
  name: string,
  argument: fc.Arbitrary<T>,
  act: (world: World, argument: T) => unknown,
) {
  const arbitrary = argument.map((value) => ({
    run: (world: World) => act(world, value),
    toString: () => `${name} ${JSON.stringify(value)}`,
  }));
  return { weight, arbitrary };
}

function withOneOf<T>(items: T[], index: number, act: (item: T) => void) {
  if (items.length) act(items[index % items.length]);
}

const url = fc.constantFrom(...URLS, URLS[0], URLS[0]);
const index = fc.nat(9);
const nothing = fc.constant('');
const ask = fc.record({
  url,
  language: fc.constantFrom('en', 'en', 'en', 'de'),
  policy: fc.constantFrom(
    'cache-first',
    'cache-first',
    'cache-first',
    'network-only',
    'stale-while-revalidate',
    'cache-and-network',
    'network-first',
  ),
});

const STEPS = [
  step(12, 'ask', ask, ({ model }, ask) => model.ask(ask)),
  step(9, 'reply', index, ({ model }, at) =>
    withOneOf(model.backend.open, at, (call) => model.reply(call)),
  ),
  step(1, 'fail', index, ({ model }, at) =>
    withOneOf(model.backend.open, at, (call) => call.fail()),
  ),
  step(1, 'leave', index, ({ model }, at) =>
    withOneOf(
      model.callers.filter((caller) => !caller.hasEnded),
      at,
      (caller) => model.leave(caller),
    ),
  ),
  step(1, 'delete', url, ({ model }, url) => {
    model.outdate([url]);
    void model.app.manager.delete(url);
  }),
  step(1, 'delete bucket of', url, ({ model }, url) => {
    model.outdate(URLS.filter((other) => bucketOf(other) === bucketOf(url)));
    void model.app.manager.delete({ bucket: bucketOf(url) });
  }),
  step(1, 'clear', nothing, ({ model }) => {
    model.outdate(URLS);
    void model.app.manager.clear();
  }),
  step(2, 'sign in', fc.constantFrom('u1', 'u1', 'u2'), ({ model }, user) => (model.user = user)),
  step(1, 'wait', fc.constantFrom(1, TTL - 1, TTL), ({ clock }, time) => clock.advance(time)),
];

const STORAGE_STEPS = [
  step(14, 'storage answers', index, ({ driver: { held } }, at) =>
    held.splice(at % held.length, 1)[0]?.(),
  ),
  step(2, 'storage fails', index, ({ driver }, at) => {
    driver.fault = () => ((driver.fault = () => undefined), new Error('fault'));
    if (driver.held.length) driver.held.splice(at % driver.held.length, 1)[0]();
  }),
  step(5, 'storage catches up', nothing, ({ driver }) => catchUp(driver)),
  step(2, 'restart', nothing, async ({ model, driver }) => {
    // A deletion is promised to outlast a restart only once it is durable. This one finishes any that failed.
    driver.fault = () => undefined;
    void model.app.manager.delete('/nothing');
    await catchUp(driver);
    model.stop();
    model.start();
  }),
];

async function microtasks() {
  for (let count = 0; count < 40; count++) await undefined;
}

async function catchUp(driver: ScriptedDriver) {
  do {
    for (const resume of driver.held.splice(0)) resume();
    await microtasks();
  } while (driver.held.length);
}

async function check(steps: typeof STEPS, numRuns: number, hasStorage: boolean) {
  const clock = fakeClock();
  const runs = fc.array(fc.oneof(...steps), { minLength: 1, maxLength: 80, size: 'max' });
  const property = fc.asyncProperty(runs, async (run) => {
    const driver = new ScriptedDriver();
    driver.holds = () => true;
    const model = new Model(hasStorage ? [withStorage('slow', () => driver)] : []);
    for (const step of run) {
      await step.run({ model, clock, driver });
      if (hasStorage) await microtasks();
      model.checkSharing();
    }

    await catchUp(driver);
    for (const call of model.backend.open) model.reply(call);
    await catchUp(driver);
    if (model.callers.some((caller) => !caller.hasEnded))
      model.violations.push('a caller left waiting');
    model.stop();
    if (model.violations.length) throw new Error(model.violations.join(', '));
  });
  await expectAsync(
    fc.assert(property, { seed: 2026, numRuns, includeErrorInReport: true }),
  ).toBeResolved();
}

describe('in any interleaving, each caller gets a valid answer to its own request', () => {
  it('in memory', () => check(STEPS, 1000, false));

  it('over a storage that is slow and fails, across restarts', () =>
    check([...STEPS, ...STORAGE_STEPS], 500, true));
});
