import type { Task } from '../../model/storage-types';

/** So many objects are checked in a few tens of milliseconds. */
const OBJECTS_PER_TASK = 50_000;

/** Gives the page a turn in the middle of long work, if the work is large enough to need that. */
export type Pause = () => Task<void>;

/** JSON that `JSON.parse` turns back into the same value, or `undefined` if there is none. */
export function* toSafeJson(value: unknown, pause?: Pause): Task<string | undefined> {
  try {
    // This goes first because it throws on a cycle, which the check would follow for ever.
    const json = JSON.stringify(value);
    const objects: object[] = [[value]];
    let hasOddNumber = false;
    for (let index = 0; index < objects.length; index++) {
      if (pause && index % OBJECTS_PER_TASK === 0) yield* pause();
      const members: unknown[] = Object.values(objects[index]);
      if (!isPlain(objects[index], members.length)) return undefined;
      for (const member of members) {
        if (member && typeof member === 'object') objects.push(member);
        else if (oddLiteral(member)) hasOddNumber = true;
        else if (!isJsonPrimitive(member)) return undefined;
      }
    }
    return hasOddNumber ? withOddNumbers(value) : json;
  } catch {
    return undefined; // It has a cycle or a BigInt, is too deep, or a getter threw.
  }
}

/** For the numbers that `JSON.parse` can give but `JSON.stringify` would change. */
function oddLiteral(value: unknown): string | undefined {
  if (Object.is(value, -0)) return '-0';
  return value === Infinity || value === -Infinity ? `${Math.sign(value)}e999` : undefined;
}

/** Writes each odd number as a string with a mark that no body can know, then takes the quotes off. */
function withOddNumbers(value: unknown): string {
  const mark = crypto.getRandomValues(new Uint32Array(3)).join();
  const json = JSON.stringify(value, (_, member: unknown) => {
    const literal = oddLiteral(member);
    return literal ? mark + literal : member;
  });
  return json.replace(new RegExp(`"${mark}(.+?)"`, 'g'), '$1');
}

function isJsonPrimitive(value: unknown): boolean {
  const type = typeof value;
  return value === null || type === 'string' || type === 'boolean' || Number.isFinite(value);
}

/** No class, no hole, and no property that JSON skips, such as a symbol or the name in an array. */
function isPlain(object: object, members: number): boolean {
  const keys = Reflect.ownKeys(object);
  const prototype: unknown = Object.getPrototypeOf(object);
  if (!Array.isArray(object)) return prototype === Object.prototype && keys.length === members;
  // Elements are listed first, so `length` is the last key only if they are all there is.
  return (
    prototype === Array.prototype &&
    members === object.length &&
    keys.length === members + 1 &&
    keys[members] === 'length'
  );
}
