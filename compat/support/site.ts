import { once } from 'node:events';
import {
  createServer,
  type IncomingMessage,
  request as forward,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';

/**
 * The origin that the browser sees: an API, and a load balancer for all other paths.
 *
 * The API answers `/api/news` with `{ text: 'news 1' }`, then `news 2`, and adds the user of a
 * bearer token. The parameters of a request come back as the headers of its response.
 */
export class Site {
  /** The port of the rendering server that gets the pages. */
  upstream = 0;
  /** Each request to the API, such as `GET news`. */
  readonly requests: string[] = [];
  /** The API answers once this settles. */
  gate: Promise<unknown> = Promise.resolve();
  /** While false, the API drops each connection, as a dead network would. */
  isReachable = true;

  readonly #server = createServer((request, response) =>
    request.url!.startsWith('/api/')
      ? this.#answer(request, response)
      : this.#balance(request, response),
  );

  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async start(): Promise<void> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
  }

  stop(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  count(request: string): number {
    return this.requests.filter((made) => made === request).length;
  }

  /** The text of a page's `<main>`, as the server sends it. */
  async render(path: string, user?: string): Promise<string> {
    const response = await fetch(this.url + path, {
      headers: user ? { cookie: `user=${user}` } : {},
    });
    const html = await response.text();
    return /<main[^>]*>([^<]*)/.exec(html)?.[1].trim() ?? html;
  }

  async #answer(
    { method, url, headers }: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    if (!this.isReachable) return void response.destroy();
    const { pathname, searchParams } = new URL(url!, this.url);
    const name = pathname.slice('/api/'.length);
    this.requests.push(`${method} ${name}`);
    const user = headers.authorization?.replace('Bearer ', '');
    const text = `${name} ${user ?? this.count(`${method} ${name}`)}`;
    await this.gate;

    const extra = Object.fromEntries(searchParams);
    if (extra['etag'] && extra['etag'] === headers['if-none-match'])
      response.writeHead(304, extra).end();
    else
      response
        .writeHead(200, { 'content-type': 'application/json', ...extra })
        .end(JSON.stringify({ text }));
  }

  #balance(request: IncomingMessage, response: ServerResponse): void {
    const { method, url: path, headers } = request;
    forward(
      { host: '127.0.0.1', port: this.upstream, method, path, headers, agent: false },
      (page) => page.pipe(response.writeHead(page.statusCode!, page.headers)),
    )
      .on('error', () => response.destroy())
      .end();
  }
}
