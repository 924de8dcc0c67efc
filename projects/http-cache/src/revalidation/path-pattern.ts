import { checkOption } from '../model/errors';

const PLACEHOLDER = /^:(\w+)$/;

/** The segment that each `:name` stood for. */
export type Params = Readonly<Record<string, string>>;

/** The ways in which requests may spell the `baseUrl`. */
export type Bases = readonly string[];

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
  toRegExp(bases: Bases, params: Params = {}): RegExp {
    const sources = this.#segments.map((segment) => {
      const name = PLACEHOLDER.exec(segment)?.[1];
      if (!name) return spellings(segment);
      return Object.hasOwn(params, name) ? spellings(params[name]) : '([^/]+)';
    });
    const start = this.text[0] === '/' ? anyOrNone(bases) : '';
    return new RegExp(`^${start}${sources.join('/')}(?:/|$)`);
  }

  /** The values of the placeholders, from a match of `toRegExp` with no params. */
  paramsOf([, ...values]: RegExpExecArray): Params {
    const names = this.#segments.flatMap((segment) => PLACEHOLDER.exec(segment)?.[1] ?? []);
    return Object.fromEntries(names.map((name, index) => [name, values[index]]));
  }
}

/** The RegExp, in which the start of the text is also the end of a base. */
export function underBase({ source, flags }: RegExp, bases: Bases): RegExp {
  // Escapes and character classes are matched only to be passed over.
  const extend = (part: string): string => (part === '^' ? `^${anyOrNone(bases)}` : part);
  return new RegExp(source.replace(/\\.|\[(?:\\.|[^\]])*]|\^/g, extend), flags);
}

function anyOrNone(texts: readonly string[]): string {
  return texts.length ? `(?:${texts.map(escape).join('|')})?` : '';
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
