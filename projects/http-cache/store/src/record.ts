import type { StoreSetOptions } from './typed-store';

const FORMAT = 1;

/** What is stored for a key, as JSON. Times are milliseconds since the epoch. */
export interface StoreRecord {
  readonly format: number;
  readonly key: string;
  /** The store's `version` that the value has the shape of. */
  readonly version: number;
  /** As the codec encoded it; absent for `undefined`. */
  readonly value?: unknown;
  readonly expires?: number;
  readonly idle?: number;
  /** When it was set or last used. Present together with `idle`. */
  readonly used?: number;
  readonly oneUse?: true;
}

export function createRecord(
  key: string,
  version: number,
  value: unknown,
  { ttl = Infinity, idle = Infinity, oneUse }: StoreSetOptions = {},
): StoreRecord {
  const now = Date.now();
  return {
    format: FORMAT,
    key,
    version,
    value,
    ...(ttl < Infinity && { expires: now + ttl }),
    ...(idle < Infinity && { idle, used: now }),
    ...(oneUse && { oneUse: true }),
  };
}

/** `undefined` unless the text is a record. Of a later format, only that fact is kept. */
export function parseRecord(text: string): StoreRecord | undefined {
  let record: StoreRecord;
  try {
    record = JSON.parse(text) ?? {};
  } catch {
    return undefined;
  }
  const { format, key, version, expires = 0, idle = 0, used = 0 } = record;
  if (format > FORMAT) return { format, key, version: Infinity };
  const valid =
    format === FORMAT &&
    typeof key === 'string' &&
    Number.isInteger(version) &&
    [expires, idle, used].every(Number.isFinite);
  return valid ? record : undefined;
}

export function isKnownFormat(record: StoreRecord): boolean {
  return record.format === FORMAT;
}

/** When the value ends, unless it is used before. */
export function endOf({ expires = Infinity, idle = Infinity, used = 0 }: StoreRecord): number {
  return Math.min(expires, used + idle);
}

export function hasEnded(record: StoreRecord): boolean {
  return endOf(record) <= Date.now();
}
