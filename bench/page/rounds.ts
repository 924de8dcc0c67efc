import type { Row, Target } from './row';

/** One way of doing a row's work. Only `run` is timed. */
export interface Contender {
  prepare?(): unknown;
  run(): Promise<void> | void;
  /** Throws unless the round did the work that the row names. */
  verify(): unknown;
}

interface Race {
  readonly title: string;
  readonly targets: readonly Target[];
  /** How many operations one `run` does. */
  readonly operations: number;
  readonly rounds: number;
  /** For work so slow that compiling its code makes no difference. */
  readonly warmUpRounds?: number;
  contenders(): Promise<Record<string, Contender>>;
}

/** Rounds that are run first and not counted, while the engine compiles the code. */
const WARM_UP_ROUNDS = 80;
/** A cold round ends at whichever of these comes first. */
const COLD_OPERATIONS = 5000;
const COLD_MILLISECONDS = 250;

/** A row of microseconds per operation, in which the contenders take turns within each round. */
export function timedRow(race: Race): Row {
  const { title, targets, operations, rounds, warmUpRounds = WARM_UP_ROUNDS, contenders } = race;
  return {
    title,
    targets,
    unit: 'µs',
    async measure(observer) {
      const field = Object.entries(await contenders());
      const samples = Object.fromEntries(field.map(([name]) => [name, [] as number[]]));
      for (let round = 0; round < warmUpRounds + rounds; round++) {
        for (const [name, contender] of orderOf(field, round)) {
          const [start, end] = await takeTurn(contender).catch((error: Error) => {
            throw new Error(`${name}: ${error.message}`, { cause: error });
          });
          if (round < warmUpRounds) continue;
          samples[name].push(((end - start) * 1000) / operations);
          if (name === field[0][0]) observer(start, end);
        }
      }
      return samples;
    },
  };
}

/** Work that is measured both warm and cold. A contender starts only when it is asked for. */
export interface Work extends Omit<Race, 'contenders'> {
  readonly coldTargets: readonly Target[];
  readonly starters: Record<string, () => Promise<Contender> | Contender>;
}

export function warmRow({ starters, ...race }: Work): Row {
  async function contenders(): Promise<Record<string, Contender>> {
    const started: Record<string, Contender> = {};
    for (const [name, start] of Object.entries(starters)) started[name] = await start();
    return started;
  }
  return timedRow({ ...race, contenders });
}

/** The mean time of an operation early in the life of a page, before the engine has compiled much. */
export function coldRow({ title, coldTargets: targets, operations, starters }: Work): Row {
  return {
    title: `${title}; cold`,
    targets,
    unit: 'µs',
    coldContenders: [...new Set(targets.flatMap(({ of, against }) => [of, against]))],
    async measure(observer, name) {
      const contender = await starters[name]();
      let [done, elapsed] = [0, 0];
      while (done < COLD_OPERATIONS && elapsed < COLD_MILLISECONDS) {
        const [start, end] = await takeTurn(contender);
        observer(start, end);
        done += operations;
        elapsed += end - start;
      }
      return { [name]: [(elapsed * 1000) / done] };
    },
  };
}

/** Lets whatever is queued run first. Unlike a timer, a message is not delayed. */
export function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  }).finally(() => port1.close());
}

async function takeTurn(contender: Contender): Promise<[start: number, end: number]> {
  await contender.prepare?.();
  await nextTask();
  const start = performance.now();
  await contender.run();
  const end = performance.now();
  await contender.verify();
  return [start, end];
}

/** Rotated, and reversed on every other lap, so that nobody always follows the same rival. */
function orderOf<T>(field: readonly T[], round: number): T[] {
  const first = round % field.length;
  const order = [...field.slice(first), ...field.slice(0, first)];
  return Math.floor(round / field.length) % 2 ? order.reverse() : order;
}
