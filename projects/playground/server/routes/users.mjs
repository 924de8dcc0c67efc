import { HttpError, json, jsonBody } from '../http.mjs';

const USERS = new Map([
  ['user-a', { name: 'User A', role: 'Navigator' }],
  ['user-b', { name: 'User B', role: 'Engineer' }],
]);

export const userRoutes = {
  'GET /api/me': ({ user }) => {
    if (user === null) throw new HttpError(401, 'Sign in first.');
    return json({ id: user, ...USERS.get(user) });
  },

  'POST /api/tokens': (request, sandbox) =>
    json({ token: issueToken(jsonBody(request).user, sandbox) }, 201),
};

export function issueToken(user, { tokenGeneration }) {
  if (!USERS.has(user)) throw new HttpError(422, '"user" must be "user-a" or "user-b".');
  return `${user}.${tokenGeneration}`;
}

/** The user whom the token names, valid or not; `null` for a guest. */
export function claimedUser(request) {
  return parseToken(request)?.user ?? null;
}

/** The signed-in user, or `null` for a guest. A wrong or expired token is a 401. */
export function authenticate(request, { tokenGeneration }) {
  // An expired token must not stand in the way of getting a new one.
  if (request.headers.authorization === undefined || request.path === '/api/tokens') return null;

  const token = parseToken(request);
  if (!USERS.has(token?.user)) throw new HttpError(401, 'The token is unknown.');
  if (Number(token.generation ?? 0) < tokenGeneration) {
    throw new HttpError(401, 'The token has expired.');
  }
  return token.user;
}

function parseToken({ headers }) {
  return /^Bearer (?<user>[\w-]+)(?:\.(?<generation>\d+))?$/.exec(headers.authorization ?? '')
    ?.groups;
}
