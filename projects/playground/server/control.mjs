import { HttpError, json, jsonBody, noContent } from './http.mjs';

const MAX_LATENCY = 60_000;

/** The switches of the playground and of tests. These requests are never counted or delayed. */
export const controlRoutes = {
  'GET /api/control/state': ({ query }, sandbox) => {
    const { settings, requestCount, notModifiedCount, requests, writes, held } = sandbox;
    const last = (log) => log.slice(-Number(query.get('last') ?? Infinity));
    return json({
      settings,
      requestCount,
      notModifiedCount,
      requests: last(requests),
      writes: last(writes),
      held: held.length,
    });
  },

  'PATCH /api/control/settings': (request, sandbox) => {
    const { latency, failing } = { ...sandbox.settings, ...jsonBody(request) };
    if (!Number.isFinite(latency) || latency < 0 || latency > MAX_LATENCY) {
      throw new HttpError(422, `"latency" must be from 0 to ${MAX_LATENCY} milliseconds.`);
    }
    if (typeof failing !== 'boolean') throw new HttpError(422, '"failing" must be a boolean.');
    sandbox.settings = { latency, failing };
    return json(sandbox.settings);
  },

  'POST /api/control/script': (request, sandbox) => {
    const steps = jsonBody(request);
    if (!Array.isArray(steps) || !steps.every(isStep)) {
      throw new HttpError(422, 'Send an array of steps, each status being from 200 to 599.');
    }
    sandbox.script.push(...steps);
    return noContent();
  },

  'POST /api/control/release': (_request, sandbox) => {
    for (const release of sandbox.held.splice(0)) release();
    return noContent();
  },

  'POST /api/control/expire-tokens': (_request, sandbox) => {
    sandbox.tokenGeneration++;
    return noContent();
  },

  'PUT /api/control/session': (request, sandbox) => {
    sandbox.isSessionExpired = jsonBody(request).expired === true;
    return noContent();
  },

  'DELETE /api/control/requests': (_request, sandbox) => {
    sandbox.requestCount = 0;
    sandbox.notModifiedCount = 0;
    sandbox.requests = [];
    return noContent();
  },
};

/** Uses up the first step that matches the request. With none, the step changes nothing. */
export function takeScriptedStep(request, { script }) {
  const index = script.findIndex(
    ({ method = request.method, path = request.path }) =>
      method === request.method && path === request.path,
  );
  return index < 0 ? {} : script.splice(index, 1)[0];
}

function isStep(step) {
  if (typeof step !== 'object' || step === null) return false;
  const { status = 200 } = step;
  return Number.isInteger(status) && status >= 200 && status <= 599;
}
