import { checkOption } from '../model/errors';

const PLACEHOLDER = /^:(\w+)$/;

/** The segment that each `:name` stood for. */
export type Params = Readonly<Record<string, string>>;

/**
 * A path such as `/posts/:id`. It goes by whole segments, and covers sub-paths. One that starts
 * with a slash also matches under the `baseUrl`.
 */
export class PathPattern {
  readonly #segments: readonly string[];

  /** @param option Names the option in the error for a wrong pattern. */
  constructor(
    readonly text: string,
    option: string,
  ) {
    this.#segments = text.replace(/\/+$/, '').split('/');
    const isValid =
      text.includes('/') &&
      !/[?#*]/.test(text) &&
      this.#segments.every((segment) => segment[0] !== ':' || PLACEHOLDER.test(segment));
    checkOption(
      option,
      text,
      isValid,
      ngDevMode &&
        "a path such as '/posts/:id', with no query or *. It covers sub-paths and any query. " +
          'For a bucket, write { bucket }',
    );
  }

  /** Tests the path of an address. A `:name` that `params` lacks stands for any one segment. */
  toRegExp(base: string | undefined, params: Params = {}): RegExp {
    const sources = this.#segments.map((segment) => {
      const name = PLACEHOLDER.exec(segment)?.[1];
      if (!name) return spellings(segment);
      return Object.hasOwn(params, name) ? spellings(params[name]) : '([^/]+)';
    });
    const start = base && this.text[0] === '/' ? `(?:${escape(base)})?` : '';
    return new RegExp(`^${start}${sources.join('/')}(?:/|$)`);
  }

  /** The values of the placeholders, from a match of `toRegExp` with no params. */
  paramsOf([, ...values]: RegExpExecArray): Params {
    const names = this.#segments.flatMap((segment) => PLACEHOLDER.exec(segment)?.[1] ?? []);
    return Object.fromEntries(names.map((name, index) => [name, values[index]]));
  }
}

/** One request may spell a segment with escapes, and another without. */
function spellings(segment: string): string {
  const all = new Set([segment]);
  try {
    const plain = decodeURIComponent(segment);
    all.add(plain).add(encodeURI(plain)).add(encodeURIComponent(plain));
  } catch {
    // With an invalid escape, the segment has no other spelling.
  }
  return `(?:${[...all].map(escape).join('|')})`;
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
