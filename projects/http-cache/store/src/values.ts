import { ɵwait as wait } from 'ngx-http-cache/storage';
import { failedMigration, invalidValue, unstorableValue } from './errors';
import type { UntypedOptions } from './options';
import { plainJson } from './plain-json';
import type { StoreRecord } from './record';
import type { Task } from './storage-types';

/** Takes values to and from their stored form, by the store's defaults, codecs and schemas. */
export class Values {
  readonly version: number;
  readonly #options: UntypedOptions;

  constructor(options: UntypedOptions) {
    this.version = options.version ?? 1;
    this.#options = options;
  }

  /** A copy, so that no caller can change the default for the others, or for another render. */
  defaultOf(key: string): unknown {
    return this.copy(key, own(this.#options.defaults, key));
  }

  /** The value itself if it cannot be copied. */
  copy(key: string, value: unknown): unknown {
    if (typeof value !== 'object' || !value) return value;
    try {
      return this.#decode(key, this.encode(key, value));
    } catch {
      return value; // Whoever tries to store it is told why that fails.
    }
  }

  /** Equal for equal values. One that cannot be stored equals only itself. */
  fingerprint(key: string, value: unknown): unknown {
    try {
      return plainJson(this.#encode(key, value));
    } catch {
      return value;
    }
  }

  /** The stored form: plain data that shares nothing with the value. */
  encode(key: string, value: unknown): unknown {
    try {
      return copyJson(this.#encode(key, value));
    } catch (cause) {
      throw unstorableValue(key, cause);
    }
  }

  /** The value of a stored form, as its schema gives it. */
  *revive(key: string, stored: unknown): Task<unknown> {
    const schema = own(this.#options.schemas, key);
    let cause: unknown;
    try {
      const value = this.#decode(key, copyJson(stored));
      if (!schema) return value;
      if ('~standard' in schema) {
        const result = yield* wait(schema['~standard'].validate(value));
        if (!result.issues) return result.value;
        cause = result.issues;
      } else {
        if (yield* wait(schema(value))) return value;
        cause = ngDevMode && 'the type guard gave false';
      }
    } catch (error) {
      cause = error;
    }
    throw invalidValue(key, cause);
  }

  /** The record in the current version, or the same one if no migration concerns it. */
  *migrate(record: StoreRecord): Task<StoreRecord> {
    const { key, version: from } = record;
    // Integer keys are listed in ascending order.
    for (const [target, steps] of Object.entries(this.#options.migrations ?? {})) {
      const step = own(steps, key);
      if (!step || +target <= from) continue;
      try {
        const value = copyJson(yield* wait(step(record.value as never)));
        if (value === undefined && record.value !== undefined) {
          throw new TypeError(ngDevMode ? 'it returned nothing' : '');
        }
        record = { ...record, version: this.version, value };
      } catch (cause) {
        throw failedMigration(key, +target, cause);
      }
    }
    return record;
  }

  #encode(key: string, value: unknown): unknown {
    const codec = own(this.#options.codecs, key);
    return codec ? codec.encode(value) : value;
  }

  #decode(key: string, stored: unknown): unknown {
    const codec = own(this.#options.codecs, key);
    return codec ? codec.decode(stored) : stored;
  }
}

/** A key may be named like a member of `Object.prototype`. */
function own<T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

function copyJson(value: unknown): unknown {
  const json = plainJson(value);
  return json && JSON.parse(json);
}
