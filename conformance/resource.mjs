/** A URL whose body is `v1`, `v2`…, with both validators. It logs what it answers. */
export class Resource {
  version = 1;
  /** Added to every answer, that to a preflight too. */
  headers = {};
  /** Runs while a request is waiting for its answer. */
  beforeReply;
  log = [];

  constructor(url) {
    this.url = url;
  }

  async handle(request, response) {
    await this.beforeReply?.();
    const body = `v${this.version}`;
    const validators = {
      ETag: `"${body}"`,
      'Last-Modified': new Date(Date.UTC(2020, 0, this.version)).toUTCString(),
    };
    const isUnchanged = request.headers['if-none-match'] === validators.ETag;
    const status = request.method === 'OPTIONS' ? 204 : isUnchanged ? 304 : 200;
    this.log.push(`${request.method} ${status}`);
    response.writeHead(status, { ...validators, ...this.headers });
    response.end(status === 200 ? body : undefined);
  }
}
