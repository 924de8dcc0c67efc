import type { Call } from '../backend';

export const URLS = ['/posts', '/posts/1', '/me'];

export interface Body {
  url: string;
  /** The number of the last write that changed this URL. */
  version: number;
}

/** What one write has changed. */
export interface Change {
  version: number;
  urls: string[];
}

/** A server on which any write may change any URL. */
export class Server {
  readonly #versions = new Map<string, number>();
  readonly #onArrival = new WeakMap<Call, Body>();
  #writeCount = 0;

  constructor(private readonly lifetime: number) {}

  apply(urls: string[]): Change {
    const version = ++this.#writeCount;
    for (const url of urls) this.#versions.set(url, version);
    return { version, urls };
  }

  receive(call: Call) {
    this.#onArrival.set(call, this.#bodyOf(call));
  }

  /** Answers a GET with what the URL had when that arrived, or else with what it has now. */
  answer(call: Call, isFromArrival: boolean) {
    const body = isFromArrival ? this.#onArrival.get(call)! : this.#bodyOf(call);
    const headers = {
      ETag: `"${body.version}"`,
      'Cache-Control': `max-age=${this.lifetime / 1000}`,
    };
    const isUnchanged = call.request.headers.get('If-None-Match') === headers.ETag;
    call.reply(isUnchanged ? null : body, { status: isUnchanged ? 304 : 200, headers });
  }

  #bodyOf({ request: { url } }: Call): Body {
    return { url, version: this.#versions.get(url) ?? 0 };
  }
}
