import { HttpError } from './http.mjs';

/**
 * Makes one handler out of a table such as `{ 'GET /api/todos/:id': handler }`. A handler is given
 * the request, with its `params`, and the sandbox; it returns a reply.
 */
export function router(table) {
  const routes = Object.entries(table).map(([route, handler]) => ({
    pattern: new RegExp(`^${route.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`),
    handler,
  }));

  return (request, sandbox) => {
    const line = `${request.method} ${request.path}`;
    for (const { pattern, handler } of routes) {
      const match = pattern.exec(line);
      if (match) return handler({ ...request, params: { ...match.groups } }, sandbox);
    }
    throw new HttpError(404, `Nothing answers ${line}.`);
  };
}
