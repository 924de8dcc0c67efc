import { json } from '../http.mjs';
import { write } from '../write.mjs';

export const freshnessRoutes = {
  // No two answers are alike, so an old one can be told from a new one.
  'GET /api/counters/:name': ({ params }, { counters }) => {
    const value = (counters.get(params.name) ?? 0) + 1;
    counters.set(params.name, value);
    return json({ value });
  },

  'GET /api/bulletin': (_request, { bulletinEdition }) =>
    json({ edition: bulletinEdition }, 200, { 'Cache-Control': 'private, max-age=5' }),

  'POST /api/bulletin/editions': write((_request, sandbox) =>
    json({ edition: ++sandbox.bulletinEdition }, 201),
  ),
};
