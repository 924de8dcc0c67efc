import { DOCUMENT } from '@angular/common';
import { inject } from '@angular/core';
import { ɵisBrowser as isBrowser } from 'ngx-http-cache/storage';
import { type Address, MEMORY } from '../model/address';
import { parseUrl, pathOf } from '../model/url';

/** A server has no page, so relative URLs resolve against this and match only each other. */
const NO_PAGE = 'http://app.invalid/';

/** Where the app runs, which decides what a relative URL means and where CORS applies. */
export class Site {
  readonly isServer = !isBrowser();
  readonly #document = this.isServer ? undefined : inject(DOCUMENT);

  get origin(): string | undefined {
    return this.resolve(this.#document?.URL ?? NO_PAGE)?.origin;
  }

  /** On a server, whatever storage an entry reaches is a shared cache. */
  shares({ storage }: Address): boolean {
    return this.isServer && storage !== MEMORY;
  }

  resolve(url: string, base: string | URL = this.#base): URL | undefined {
    return parseUrl(url, base);
  }

  /** The ways in which callers write the path of a URL, since entries are filed as written. */
  spellingsOf({ origin, protocol, host, pathname }: URL): string[] {
    const absolute = `${protocol}//${host}${pathname}`;
    const spellings = [absolute, `//${host}${pathname}`];
    if (origin === this.resolve('/')?.origin) spellings.push(pathname);

    const directory = this.resolve('.')?.href;
    if (directory && absolute.startsWith(directory)) {
      const relative = absolute.slice(directory.length);
      spellings.push(relative, `./${relative}`);
    }
    return [...new Set([...spellings, ...spellings.map(decoded)].map(pathOf))];
  }

  get #base(): string {
    return this.#document?.baseURI ?? NO_PAGE;
  }
}

function decoded(url: string): string {
  try {
    return decodeURI(url);
  } catch {
    // With an invalid escape, the URL has no other spelling.
    return url;
  }
}
