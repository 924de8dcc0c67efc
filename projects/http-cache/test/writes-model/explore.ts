import fc from 'fast-check';
import type { StorageKind } from '../storages';
import { fakeClock } from '../time';
import { BrowserWork } from './browser-work';
import { anyStep, type Step } from './steps';
import { World } from './world';

const STEPS_PER_VISIT = 125;
/** The search for a shorter failure must end before the spec does. */
const SHORTENING_TIME = 15_000;

const anyVisit = fc.record({
  hasSemantics: fc.boolean(),
  hasTabSync: fc.boolean(),
  ttl: fc.constantFrom(3000, 3_600_000),
  /** Where this is 0, only waiting moves the clock, so most events share their millisecond. */
  timePerStep: fc.nat(1),
  steps: fc.array(anyStep, { minLength: STEPS_PER_VISIT, maxLength: STEPS_PER_VISIT }),
});

/** Takes at least this many random steps, and gives the kinds of answers that the reads got. */
export async function explore(storage: StorageKind | undefined, stepCount: number, seed: number) {
  const clock = fakeClock();
  const work = new BrowserWork();
  const answers = new Set<string>();
  const numRuns = Math.ceil(stepCount / STEPS_PER_VISIT);

  for (const { steps, ...setUp } of fc.sample(anyVisit, { seed, numRuns, unbiased: true })) {
    const play = async (steps: Step[]) => {
      const world = new World({ storage, ...setUp }, work);
      let taken = 0;
      while (taken < steps.length && !world.violations.length) {
        await steps[taken++](world);
        clock.advance(setUp.timePerStep);
      }
      if (!world.violations.length) await world.finish();
      world.destroy();
      await work.done();
      return { world, steps: steps.slice(0, taken) };
    };

    const visit = await play(steps);
    if (visit.world.violations.length) {
      const { violations, history } = (await shorten(visit, play)).world;
      const lines = history.map((line, index) => `${index + 1}: ${line}`);
      throw new Error([...violations, JSON.stringify(setUp), ...lines].join('\n'));
    }
    for (const answer of visit.world.answers) answers.add(answer);
  }
  return answers;
}

interface Visit {
  world: World;
  steps: Step[];
}

/** Leaves out ever smaller runs of steps, wherever the visit still fails without them. */
async function shorten(failed: Visit, play: (steps: Step[]) => Promise<Visit>) {
  // Only `Date.now` is fake.
  const realNow = () => new Date().getTime();
  const deadline = realNow() + SHORTENING_TIME;
  for (const size of [32, 16, 8, 4, 2, 1, 1]) {
    for (let start = 0; start < failed.steps.length && realNow() < deadline;) {
      const visit = await play(failed.steps.filter((_, at) => at < start || at >= start + size));
      if (visit.world.violations.length) failed = visit;
      else start += size;
    }
  }
  return failed;
}
