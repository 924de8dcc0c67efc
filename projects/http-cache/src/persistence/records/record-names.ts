import { ɵwait as wait } from 'ngx-http-cache/storage';
import type { Selector } from '../../model/target';
import { type Address, traitsOf } from '../../model/address';
import { pathOf } from '../../model/url';
import type { Cipher, Task } from '../../model/storage-types';

/** Stands where the path would, for an entry whose own `key` does not tell its path. */
const UNKNOWN_PATH = '*';
const MAX_DIGESTS = 500;

/**
 * The keys of records in a driver: `namespace|cache|cipher|path|lookup|traits`. A request finds its
 * record without a scan, and the records of a key or a path share a prefix.
 */
export class RecordNames {
  readonly prefix: string;
  readonly #namespace: string;
  readonly #digests = new WeakMap<Cipher, Map<string, Promise<string>>>();

  constructor(namespace: string) {
    this.#namespace = encodeURIComponent(namespace);
    this.prefix = `${this.#namespace}|cache|`;
  }

  /** The name of something that the cache keeps beside its records. */
  note(name: string): string {
    return `${this.#namespace}|cache-${name}`;
  }

  /** The prefix of all the records with this cipher. */
  under(cipher: Cipher): string {
    return `${this.prefix}${cipher.id}|`;
  }

  /** The name to write, then the other one under which the same entry may have been written. */
  *of(cipher: Cipher, address: Pick<Address, 'id' | 'lookup'> & { path?: string }): Task<string[]> {
    const { lookup } = address;
    const path = pathOf(lookup);
    const [folder, key, traits] = yield* this.#digest(cipher, [path, lookup, traitsOf(address)]);
    const folders = address.path === path ? [folder] : [UNKNOWN_PATH, folder];
    return folders.map((folder) => `${this.under(cipher)}${folder}|${key}|${traits}`);
  }

  /** Prefixes that, between them, cover every record that the selector may match. */
  *covering(cipher: Cipher, { lookup, path }: Selector): Task<string[]> {
    const under = this.under(cipher);
    const parts =
      lookup !== undefined ? [pathOf(lookup), lookup] : path !== undefined ? [path] : [];
    if (!parts.length) return [under];
    const [folder, ...key] = yield* this.#digest(cipher, parts);
    return [folder, UNKNOWN_PATH].map((folder) => `${under}${[folder, ...key].join('|')}|`);
  }

  *#digest(cipher: Cipher, texts: string[]): Task<string[]> {
    const { digest } = cipher;
    // JSON delimits itself, so a text that holds a `|` cannot pose as two.
    if (!digest) return texts.map((text) => JSON.stringify(text));
    let known = this.#digests.get(cipher);
    if (!known || known.size > MAX_DIGESTS) this.#digests.set(cipher, (known = new Map()));
    for (const text of texts) if (!known.has(text)) known.set(text, digest(text));
    return yield* wait(Promise.all(texts.map((text) => known.get(text)!)));
  }
}
