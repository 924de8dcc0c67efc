import { HttpError, replyOf, sha256 } from './http.mjs';
import { append } from './sandbox.mjs';

const QUOTED_STRING = /^"(?:[^"\\]|\\["\\])+"$/;

/**
 * Marks a handler as a write: it is logged when it succeeds, and a repeat of its
 * `Idempotency-Key` gets the first reply without running it again.
 */
export function write(handler) {
  return (request, sandbox) => {
    const key = request.headers['idempotency-key'];
    if (key === undefined) return apply(handler, request, sandbox);
    if (!QUOTED_STRING.test(key)) {
      throw new HttpError(400, 'Idempotency-Key must be a quoted string.');
    }

    const replies = sandbox.repliesByIdempotencyKey;
    const slot = `${request.user} ${key}`;
    const payload = fingerprint(request);
    if (!replies.has(slot)) replies.set(slot, { payload, reply: apply(handler, request, sandbox) });

    const first = replies.get(slot);
    if (first.payload !== payload) {
      throw new HttpError(422, 'This Idempotency-Key was used for another request.');
    }
    return first.reply;
  };
}

function apply(handler, request, sandbox) {
  const reply = replyOf(() => handler(request, sandbox));
  if (reply.status < 300) {
    append(sandbox.writes, {
      method: request.method,
      url: request.url,
      user: request.user,
      idempotencyKey: request.headers['idempotency-key'] ?? null,
      body: request.bytes.toString(),
    });
  }
  return reply;
}

function fingerprint({ method, url, bytes }) {
  return sha256(`${method} ${url} ${bytes.toString('latin1')}`);
}
