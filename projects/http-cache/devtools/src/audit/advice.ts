import type { CacheMismatch } from './options';

/** A path segment that names one record: a number, a UUID or a hash. */
const ID = /^(\d+|[\da-f-]{16,})$/i;
const MAX_SHOWN_WRITES = 5;

/** What would have prevented a mismatch of the entry at `path`, in a few sentences. */
export function adviceFor(path: string, allWrites: CacheMismatch['writes'], base = ''): string {
  const isUnderBase = (url: string): boolean => !base || url.startsWith(`${base}/`);
  // As a rule spells it: without the base, a query or a slash at the end.
  const relative = (url: string): string =>
    url.slice(isUnderBase(url) ? base.length : 0).replace(/\/?([?#].*)?$/, '');
  // No rule is asked about a write outside the base.
  const writes = allWrites.filter(({ url }) => isUnderBase(url));
  if (!writes.length) {
    return (
      'This page has made no write to the API since the entry was stored, so the data changed elsewhere. ' +
      `Shorten its life with a rule in the config, such as { match: ${quote(relative(path))}, ttl: 10_000 }. ` +
      'If the member always differs, name it in `ignore`.'
    );
  }
  const names = writes.slice(-MAX_SHOWN_WRITES).map(({ method, url }) => `${method} ${url}`);
  if (writes.length > MAX_SHOWN_WRITES) names.unshift('…');
  const written = writes.map(({ url }) => relative(url));
  return (
    `Writes since the entry was stored: ${names.join(', ')}. ` +
    `A rule of withRevalidation() such as ${ruleFor(written, relative(path))} would have prevented it. ` +
    'If a rule matches that write already, add the path to its `affects`.'
  );
}

/** A rule for the likeliest cause: the latest of the writes whose path is most like the read's. */
function ruleFor(writePaths: readonly string[], readPath: string): string {
  const read = readPath.split('/');
  const likeness = (write: string[]): number => write.filter((part) => read.includes(part)).length;
  const write = writePaths
    .map((path) => path.split('/'))
    .reduce((best, other) => (likeness(other) >= likeness(best) ? other : best));

  const names = new Map<string, string>();
  let idCount = 0;
  const match = write.map((part, index) => {
    if (!ID.test(part)) return part;
    const name = idCount++ ? `:id${idCount}` : ':id';
    names.set(recordAt(write, index), name);
    return name;
  });

  // A pattern covers its sub-paths, so it can end before a record that the write does not name.
  const named = read.map((part, index) =>
    ID.test(part) ? names.get(recordAt(read, index)) : part,
  );
  const affects = named.includes(undefined) ? named.slice(0, named.indexOf(undefined)) : named;
  return `{ match: ${quote(match.join('/'))}, affects: [${quote(affects.join('/'))}] }`;
}

/** An id with the segment before it, since `/posts/1` and `/users/1` are different records. */
function recordAt(parts: readonly string[], index: number): string {
  return `${parts[index - 1]}/${parts[index]}`;
}

function quote(path: string): string {
  return `'${(path || '/').replace(/['\\]/g, '\\$&')}'`;
}
