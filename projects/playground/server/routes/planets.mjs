import { HttpError, json, jsonBody } from '../http.mjs';

const PAGE_SIZE = 4;
const PLANETS = [
  { id: 'mercury', name: 'Mercury', kind: 'rocky', diameterKm: 4879, color: '#a8a29e' },
  { id: 'venus', name: 'Venus', kind: 'rocky', diameterKm: 12104, color: '#eab676' },
  { id: 'earth', name: 'Earth', kind: 'rocky', diameterKm: 12756, color: '#4f9de8' },
  { id: 'mars', name: 'Mars', kind: 'rocky', diameterKm: 6792, color: '#e2673f' },
  { id: 'jupiter', name: 'Jupiter', kind: 'gas giant', diameterKm: 142984, color: '#d9a06b' },
  { id: 'saturn', name: 'Saturn', kind: 'gas giant', diameterKm: 120536, color: '#e6c885' },
  { id: 'uranus', name: 'Uranus', kind: 'ice giant', diameterKm: 51118, color: '#8fdce0' },
  { id: 'neptune', name: 'Neptune', kind: 'ice giant', diameterKm: 49528, color: '#5b7cf0' },
];

export const planetRoutes = {
  'GET /api/planets': ({ query }) => {
    if (!query.has('page')) return json(PLANETS);
    const page = Number(query.get('page'));
    if (!Number.isInteger(page) || page < 1) throw new HttpError(400, 'Pages count from 1.');
    return json(PLANETS.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE));
  },

  'GET /api/planets/:id': ({ params }) => json(findPlanet(params.id)),

  'GET /api/planets/:id/image': ({ params }) => ({
    status: 200,
    headers: { 'Content-Type': 'image/svg+xml' },
    body: draw(findPlanet(params.id)),
  }),

  'POST /api/search': (request) => {
    const { query } = jsonBody(request);
    if (typeof query !== 'string') throw new HttpError(422, '"query" must be a string.');
    const wanted = query.trim().toLowerCase();
    return json(PLANETS.filter(({ id, kind }) => id.includes(wanted) || kind.includes(wanted)));
  },
};

function findPlanet(id) {
  const planet = PLANETS.find((candidate) => candidate.id === id);
  if (!planet) throw new HttpError(404, 'There is no such planet.');
  return planet;
}

function draw({ id, color }) {
  const ring = `<path d="M15.6 26.3a28 7 0 1 0 32.8 0" transform="rotate(-18 32 32)" fill="none"
    stroke="#b8975a" stroke-width="2.5" stroke-linecap="round"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64" viewBox="0 0 64 64">
  <radialGradient id="shade" cx=".3" cy=".3" r=".9">
    <stop offset=".3" stop-opacity="0"/><stop offset="1" stop-opacity=".6"/>
  </radialGradient>
  <circle cx="32" cy="32" r="17" fill="${color}"/>
  <circle cx="32" cy="32" r="17" fill="url(#shade)"/>
  ${id === 'saturn' ? ring : ''}
</svg>`;
}
