import { createBlog } from './blog/data.mjs';

const MAX_SANDBOXES = 500;
const MAX_LOG_LENGTH = 10_000;
/** Slow enough for a person to feel the difference that a cache makes. */
const PLAYGROUND_LATENCY = 400;

/** All that the server remembers about one client. */
class Sandbox {
  requestCount = 0;
  /** How many of them were answered 304. */
  notModifiedCount = 0;
  /** `{ method, url, user, idempotencyKey, status }` in order of arrival. */
  requests = [];
  /** `{ method, url, user, idempotencyKey, body }` of each write, in the order applied. */
  writes = [];
  /** Answers that replace or disturb the next real ones. */
  script = [];
  /** A function for each held reply, which lets it go. */
  held = [];
  repliesByIdempotencyKey = new Map();
  /** The `Idempotency-Key` of each request that is being kept waiting. */
  runningKeys = new Set();
  tokenGeneration = 0;
  isSessionExpired = false;
  todosByUser = new Map();
  lastTodoId = 0;
  counters = new Map();
  bulletinEdition = 1;
  /** The ship's log, made on first use. */
  log;
  blog = createBlog();

  constructor(latency) {
    this.settings = { latency, failing: false };
  }
}

/** Finds the sandbox named by a request's `sandbox` cookie. Requests without one share theirs. */
export function createSandboxes() {
  const sandboxes = new Map();

  return (request) => {
    const name = /(?:^|;\s*)sandbox=([^;]*)/.exec(request.headers.cookie ?? '')?.[1] ?? '';
    const sandbox =
      sandboxes.get(name) ?? new Sandbox(name === 'playground' ? PLAYGROUND_LATENCY : 0);
    // Inserting it again keeps the map in order of last use.
    sandboxes.delete(name);
    sandboxes.set(name, sandbox);
    if (sandboxes.size > MAX_SANDBOXES) sandboxes.delete(sandboxes.keys().next().value);
    return sandbox;
  };
}

export function append(log, item) {
  log.push(item);
  if (log.length > MAX_LOG_LENGTH) log.shift();
}
