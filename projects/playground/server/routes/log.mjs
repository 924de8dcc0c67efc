import { HttpError, json, jsonBody } from '../http.mjs';
import { write } from '../write.mjs';

const PAGE_SIZE = 10;
const FIRST_LENGTH = 45;
const MAX_TEXT_LENGTH = 80;
const ROUTE = ['earth', 'mars', 'jupiter', 'saturn', 'uranus', 'neptune'];
const TEXTS = [
  'Corrected the course by half a degree',
  'The tomatoes in the greenhouse are ripe',
  'Counted nine meteors before breakfast',
  'Replaced an air filter',
  'Sent a postcard home by radio',
  'Lost a sock, and found it on the ceiling',
  'All quiet on the night watch',
];

export const logRoutes = {
  // By offset, so that a new entry moves the entries of every page.
  'GET /api/log': ({ query }, sandbox) => {
    const from = Number(query.get('from'));
    if (!Number.isInteger(from) || from < 0) throw new HttpError(400, '"from" counts from 0.');
    const log = logOf(sandbox);
    const end = from + PAGE_SIZE;
    return json({ entries: log.slice(from, end), next: end < log.length ? end : null });
  },

  'GET /api/log/position': (_, sandbox) => {
    const day = logOf(sandbox).length;
    return json({ day, nearestPlanet: ROUTE[day % ROUTE.length] });
  },

  'POST /api/log': write((request, sandbox) => {
    const { text } = jsonBody(request);
    if (typeof text !== 'string' || !text.trim() || text.length > MAX_TEXT_LENGTH) {
      throw new HttpError(422, `A text has 1 to ${MAX_TEXT_LENGTH} characters.`);
    }
    const log = logOf(sandbox);
    log.unshift({ day: log.length + 1, text });
    return json(log[0], 201);
  }),
};

/** The newest entry first. */
function logOf(sandbox) {
  return (sandbox.log ??= Array.from({ length: FIRST_LENGTH }, (_, index) => ({
    day: FIRST_LENGTH - index,
    text: TEXTS[index % TEXTS.length],
  })));
}
