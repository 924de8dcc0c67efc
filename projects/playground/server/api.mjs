import { setTimeout as delay } from 'node:timers/promises';
import { controlRoutes, takeScriptedStep } from './control.mjs';
import { conditional, drop, HttpError, json, readRequest, replyOf, send } from './http.mjs';
import { router } from './router.mjs';
import { blogRoutes } from './routes/blog.mjs';
import { freshnessRoutes } from './routes/freshness.mjs';
import { logRoutes } from './routes/log.mjs';
import { planetRoutes } from './routes/planets.mjs';
import { todoRoutes } from './routes/todos.mjs';
import { uploadRoutes } from './routes/uploads.mjs';
import { authenticate, claimedUser, userRoutes } from './routes/users.mjs';
import { append, createSandboxes } from './sandbox.mjs';

const LOGIN_PATH = '/api/login';
const LOGIN_PAGE = {
  status: 200,
  headers: { 'Content-Type': 'text/html' },
  body: '<!doctype html><title>Sign in</title>',
};

const control = router(controlRoutes);
const route = router({
  ...blogRoutes,
  ...freshnessRoutes,
  ...logRoutes,
  ...planetRoutes,
  ...todoRoutes,
  ...uploadRoutes,
  ...userRoutes,
});

/** Makes the request listener of the API. README.md in this folder lists what it answers. */
export function createApi() {
  const sandboxOf = createSandboxes();

  return async (incoming, outgoing) => {
    try {
      const request = await readRequest(incoming);
      const sandbox = sandboxOf(request);
      if (request.path.startsWith('/api/control/')) {
        send(outgoing, control(request, sandbox));
      } else {
        await serve(request, sandbox, outgoing);
      }
    } catch (error) {
      const status = error instanceof HttpError ? error.status : 500;
      if (outgoing.headersSent) outgoing.destroy();
      else send(outgoing, json({ error: error.message }, status));
    }
  };
}

/** Counts a request, then answers it under the sandbox's latency, failure and script. */
async function serve(request, sandbox, outgoing) {
  const logged = {
    method: request.method,
    url: request.url,
    user: claimedUser(request),
    idempotencyKey: request.headers['idempotency-key'] ?? null,
    status: 'pending',
  };
  sandbox.requestCount++;
  append(sandbox.requests, logged);

  const step = takeScriptedStep(request, sandbox);
  await delay(sandbox.settings.latency);
  if (step.slow) {
    sandbox.runningKeys.add(logged.idempotencyKey);
    await new Promise((release) => sandbox.held.push(release));
    sandbox.runningKeys.delete(logged.idempotencyKey);
  }
  const reply = replyOf(() => answer(request, sandbox, step));
  if (step.hold) await new Promise((release) => sandbox.held.push(release));

  logged.status = step.drop ? 'dropped' : reply.status;
  if (logged.status === 304) sandbox.notModifiedCount++;
  if (step.drop) drop(outgoing);
  else send(outgoing, { ...reply, headers: { ...reply.headers, ...step.headers } });
}

function answer(request, sandbox, step) {
  if (step.status) return json(step.body ?? { error: 'A scripted answer.' }, step.status);
  if (sandbox.settings.failing) throw new HttpError(503, 'The server is set to fail.');
  if (request.path === LOGIN_PATH) return LOGIN_PAGE;
  if (sandbox.isSessionExpired) return { status: 302, headers: { Location: LOGIN_PATH }, body: '' };
  if (sandbox.runningKeys.has(request.headers['idempotency-key'])) {
    throw new HttpError(409, 'The first request with this Idempotency-Key is still running.');
  }
  const user = authenticate(request, sandbox);
  return conditional(request, route({ ...request, user }, sandbox));
}
