import type { StorageDriver } from 'ngx-http-cache/storage';

/** The part of a driver below one prefix, with assertions on it. Names are without the prefix. */
export class Sandbox {
  readonly structured: boolean;
  readonly #driver: StorageDriver;
  readonly #prefix: string;
  readonly #written = new Set<string>();

  constructor(driver: StorageDriver, prefix: string) {
    this.structured = driver.structured === true;
    this.#driver = driver;
    this.#prefix = prefix;
  }

  async set(name: string, value: unknown): Promise<void> {
    this.#written.add(name);
    await this.#driver.set(this.#prefix + name, value as string);
  }

  async delete(name: string): Promise<void> {
    await this.#driver.delete(this.#prefix + name);
  }

  /** `undefined` expects no value. */
  async expectValue(name: string, expected: unknown): Promise<void> {
    const actual = (await this.#driver.get(this.#prefix + name)) ?? undefined;
    expectSame(`get(${shorten(describe(name))})`, actual, expected);
  }

  async expectNames(start: string, expected: readonly string[]): Promise<void> {
    const actual = (await this.#list(start)).sort();
    expectSame(`keys(${shorten(describe(start))})`, actual, [...expected].sort());
  }

  /** Deletes what was written, also under a name that the driver altered. */
  async cleanUp(): Promise<void> {
    // The driver may be broken, and the rule that it breaks is the error worth reporting.
    const listed = await this.#list('').catch(() => []);
    for (const name of new Set([...this.#written, ...listed])) {
      await this.delete(name).catch(() => undefined);
    }
  }

  async #list(start: string): Promise<string[]> {
    const prefix = this.#prefix + start;
    return [...new Set(await this.#driver.keys(prefix))]
      .filter((key) => typeof key === 'string' && key.startsWith(prefix))
      .map((key) => key.slice(this.#prefix.length));
  }
}

function expectSame(call: string, actual: unknown, expected: unknown): void {
  const [got, wanted] = [describe(actual), describe(expected)];
  if (got !== wanted) throw new Error(`${call} gave ${shorten(got)}, not ${shorten(wanted)}`);
}

/** Different for different values. It goes by tags, since test runners mix JavaScript realms. */
function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || !value) return String(value);
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (tag === 'Date') return `Date(${+value})`;
  const members = Symbol.iterator in value ? [...(value as unknown[])] : Object.entries(value);
  return `${tag === 'Array' ? '' : tag}[${members.map(describe).join(', ')}]`;
}

function shorten(text: string): string {
  return text.length > 120 ? `${text.slice(0, 100)}… (${text.length} characters)` : text;
}
