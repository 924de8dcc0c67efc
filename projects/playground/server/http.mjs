import { createHash } from 'node:crypto';

const MAX_BODY_BYTES = 5_000_000;

/** Thrown by a route to answer with an error status. */
export class HttpError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** A reply is `{ status, headers, body }`, the body being text. */
export function json(value, status = 200, headers = {}) {
  return {
    status,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: JSON.stringify(value),
  };
}

export function noContent() {
  return { status: 204, headers: {}, body: '' };
}

/** Runs `answer`, turning an `HttpError` into its reply. */
export function replyOf(answer) {
  try {
    return answer();
  } catch (error) {
    if (error instanceof HttpError) return json({ error: error.message }, error.status);
    throw error;
  }
}

export function sha256(data) {
  return createHash('sha256').update(data).digest('hex');
}

/** Reads a Node request into `{ method, path, query, url, headers, bytes }`. */
export async function readRequest(incoming) {
  const chunks = [];
  let size = 0;
  for await (const chunk of incoming) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_BODY_BYTES) throw new HttpError(413, `Send at most ${MAX_BODY_BYTES} bytes.`);

  const { pathname, searchParams } = new URL(incoming.url, 'http://localhost');
  return {
    method: incoming.method,
    url: incoming.url,
    path: pathname,
    query: searchParams,
    headers: incoming.headers,
    bytes: Buffer.concat(chunks),
  };
}

export function jsonBody(request) {
  let body;
  try {
    body = JSON.parse(request.bytes.toString());
  } catch {
    throw new HttpError(400, 'The body is not JSON.');
  }
  if (typeof body !== 'object' || body === null) {
    throw new HttpError(400, 'The body must be a JSON object.');
  }
  return body;
}

/** Gives a successful read an ETag, and turns it into a 304 if the client holds that version. */
export function conditional(request, reply) {
  if (request.method !== 'GET' || reply.status !== 200) return reply;
  const etag = `"${sha256(reply.body).slice(0, 16)}"`;
  const headers = { ...reply.headers, ETag: etag };
  const held = request.headers['if-none-match']?.split(',') ?? [];
  return held.some((tag) => tag.trim().replace(/^W\//, '') === etag)
    ? { status: 304, headers, body: '' }
    : { ...reply, headers };
}

/** `no-store` is the default so that the browser's own cache never answers in the server's place. */
export function send(outgoing, { status, headers, body }) {
  outgoing.setHeader('Cache-Control', 'no-store');
  outgoing.writeHead(status, headers).end(body);
}

/**
 * Breaks the connection in the middle of a reply. Broken any earlier, a browser would quietly send
 * the request again, and the page would see no failure.
 */
export function drop(outgoing) {
  outgoing.writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': 2 });
  outgoing.write('{', () => outgoing.destroy());
}
