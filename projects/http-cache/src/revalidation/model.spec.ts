import { CUSTOM, ENCRYPTED, INDEXED_DB, LOCAL, SESSION } from '../../test/storages';
import { explore } from '../../test/writes-model/explore';

declare const __karma__: { config: { modelSteps?: number } } | undefined;

/** `MODEL_STEPS` and `SPEC_SEED` set these; see `docs/contributing.md`. */
const STEPS = (typeof __karma__ === 'object' && __karma__.config.modelSteps) || 4000;
const SEED = Number(jasmine.getEnv().configuration().seed) || 1;

/** A long run is many specs, so that each starts with empty storages and ends within its time. */
const MAX_STEPS_PER_SPEC = 2000;
const MIN_STEPS_PER_SPEC = 750;

/** The share of the steps that each gets. The slow ones get few. */
const STORAGES = [
  { storage: undefined, share: 0.3 },
  { storage: LOCAL, share: 0.15 },
  { storage: SESSION, share: 0.4 },
  { storage: CUSTOM, share: 0.1 },
  { storage: INDEXED_DB, share: 0.03 },
  { storage: ENCRYPTED, share: 0.02 },
];

describe('under withRevalidation, in any interleaving, no read is old online or lost offline', () => {
  let seed = SEED * 1000;
  for (const { storage, share } of STORAGES) {
    const specCount = Math.ceil((STEPS * share) / MAX_STEPS_PER_SPEC);
    const stepCount = Math.max((STEPS * share) / specCount, MIN_STEPS_PER_SPEC);
    for (let part = 1; part <= specCount; part++) {
      const ownSeed = seed++;
      it(`in ${storage?.name ?? 'memory'}, part ${part} of ${specCount}`, async () => {
        const answers = await explore(storage, stepCount, ownSeed);
        // A cache that kept nothing, or always asked, would break no rule.
        expect([...answers]).toEqual(jasmine.arrayContaining(['cache', 'network', 'outdated']));
      });
    }
  }
});
