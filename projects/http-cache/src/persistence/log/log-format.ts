import type { Selector } from '../../model/target';
import { showsCredential } from '../../model/credentials';
import { type Decision, EVERYTHING, hasDetails, isClear, toJson } from './decision';

const FORMAT = 1;

/** What anyone may see of a decision; see docs/storage.md. */
interface Head extends Pick<Decision, 'id' | 'time' | 'kept' | 'done' | 'uncertainUntil'> {
  readonly clear?: boolean;
}

/** A log is the heads of its decisions, a tab, and their details, which may be sealed or missing. */
export function encodeLog(decisions: readonly Decision[], details = ''): string {
  const heads = decisions.map((decision): Head => {
    const { id, time, kept, done, uncertainUntil } = decision;
    const clear = isClear(decision) || undefined;
    return { id, time, kept: kept || undefined, done: done || undefined, clear, uncertainUntil };
  });
  return `${toJson({ format: FORMAT, decisions: heads })}\t${details}`;
}

/** The selectors of each decision, by its id. */
export function encodeDetails(decisions: readonly Decision[]): string {
  const pairs = decisions
    .filter(hasDetails)
    .map(({ id, selectors }) => [id, selectors.map(withoutCredentials)]);
  return toJson(Object.fromEntries(pairs));
}

/** An id may hold a credential, and so may a URL. What is written in their place covers more. */
function withoutCredentials(selector: Selector): Selector {
  const url = selector.lookup ?? selector.path ?? selector.prefix ?? '';
  return showsCredential(url)
    ? { prefix: url.split(/[?&]|[^/]*@/)[0] }
    : { ...selector, id: undefined };
}

export function detailsOf(log: string): string | undefined {
  return log.split('\t')[1];
}

/** Never throws. A damaged log outdates everything, since nobody can tell what it said. */
export function decodeLog(log: string, details?: string): Decision[] {
  try {
    const { format, decisions } = JSON.parse(log.split('\t')[0]) as {
      format: unknown;
      decisions: Head[];
    };
    const isSound = ({ id, time }: Head): boolean =>
      Number.isFinite(id) && Number.isSafeInteger(time);
    if (format === FORMAT && decisions.every(isSound)) {
      const known = decodeDetails(details);
      return decisions.map(({ id, time, kept, done, clear, uncertainUntil }) => {
        const own = clear ? [{}] : known.get(id);
        const [selectors, isVague] = [own ?? EVERYTHING, !own];
        return { id, time, kept, done, uncertainUntil, selectors, isVague, cause: 'recorded' };
      });
    }
  } catch {
    // Handled below, like a log of another format.
  }
  const id = Math.random();
  return [{ id, time: Date.now(), kept: true, selectors: EVERYTHING, cause: 'recorded' }];
}

function decodeDetails(details = ''): Map<number, readonly Selector[]> {
  try {
    const parsed = JSON.parse(details, (name, value: [string, string]) => {
      if (name === 'paths') RegExp(`${value}`); // Throws here rather than in each read.
      return name === 'test' ? new RegExp(...value) : value;
    }) as Record<string, Selector[]>;
    return new Map(
      Object.entries(parsed).map(([id, selectors]) => [
        +id,
        // JSON drops members that are `undefined`, and only a head may say `clear()`.
        isClear({ selectors }) ? EVERYTHING : selectors,
      ]),
    );
  } catch {
    return new Map();
  }
}
