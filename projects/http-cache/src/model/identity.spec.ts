import { HttpHeaders, HttpParams, HttpRequest } from '@angular/common/http';
import fc from 'fast-check';
import { type CacheOptions, withCache } from 'ngx-http-cache';
import { createApp } from '../../test/app';

type Sketch = { method?: string; url?: string; body?: unknown; options?: CacheOptions } & Record<
  string,
  unknown
>;

/** Whether the second request takes the first one's answer; the same as a hit and in flight. */
function shares(...pair: [Sketch, Sketch]) {
  const outcomes = [true, false].map((isAnswered) => {
    const { http, backend, destroy } = createApp();
    if (isAnswered) backend.respond = (call) => call.reply(null);
    for (const { method = 'GET', url = '/a', body = null, options, headers, ...init } of pair) {
      const context = withCache(options);
      http
        .request(
          new HttpRequest(method, url, body, {
            ...init,
            context,
            headers: new HttpHeaders(headers as never),
          }),
        )
        .subscribe();
    }
    destroy();
    return backend.calls.length === 1;
  });
  expect(outcomes[1]).withContext('in flight, as for a hit').toBe(outcomes[0]);
  return outcomes[0];
}

const post = (body: unknown, options?: CacheOptions): Sketch => ({ method: 'POST', body, options });
const header = (name: string, value: string | string[], options?: CacheOptions): Sketch => ({
  headers: { [name]: value },
  options,
});
const twice = (sketch: Sketch): [Sketch, Sketch] => [sketch, sketch];

describe('two requests', () => {
  const apart: Record<string, [Sketch, Sketch]> = {
    'another method': [{}, { method: 'HEAD' }],
    'another response type': [{}, { responseType: 'text' }],
    'repeated values in another order': [{ url: '/a?x=1&x=2' }, { url: '/a?x=2&x=1' }],
    'repeated and joined values': [{ url: '/a?x=1&x=2' }, { url: '/a?x=1,2' }],
    'different invalid escapes': [{ url: '/a?x=%FF&y' }, { url: '/a?x=%FE&y' }],
    'a URL that looks like a trait': [{ url: '["method","HEAD"]/a' }, { method: 'HEAD' }],
    'another Accept': [{}, header('Accept', 'text/csv')],
    'another Accept-Language': [header('Accept-Language', 'de'), header('accept-language', 'fr')],
    'another header in vary': [
      header('X-Tenant', '1', { vary: ['x-tenant'] }),
      header('X-Tenant', '2', { vary: ['x-tenant'] }),
    ],
    'another token': [header('Authorization', 'a'), header('Authorization', 'b')],
    'cookies and none': [{ credentials: 'omit' }, {}],
    'another body': [post({ a: 1 }), post({ a: '1' })],
    'an array in another order': [post([1, 2]), post([2, 1])],
    'JSON and the same as text': [post({}), post('{}')],
    'other bytes': [post(Uint8Array.of(1, 11).buffer), post(Uint8Array.of(11, 1).buffer)],
    'another body under __proto__': [
      post(JSON.parse('{"__proto__":1}')),
      post(JSON.parse('{"__proto__":2}')),
    ],
    'one key and another language': [
      { options: { key: 1 } },
      header('Accept-Language', 'de', { key: 1 }),
    ],
    'another version': [{ options: { version: 1 } }, {}],
    'a Blob': twice(post(new Blob(['a']))),
    FormData: twice(post(new FormData())),
    'a Range': twice(header('Range', 'bytes=0-1')),
    'a validator of their own': twice(header('If-None-Match', '"a"')),
    'a method that writes': twice({ method: 'PUT', body: {} }),
    'cache: false': twice({ options: { cache: false } }),
  };
  for (const [name, pair] of Object.entries(apart)) {
    it(`stay apart with ${name}`, () => expect(shares(...pair)).toBeFalse());
  }

  const alike: Record<string, [Sketch, Sketch]> = {
    'params in another order': [
      { url: '/a?x=1&y=2' },
      { params: new HttpParams({ fromString: 'y=2&x=1' }) },
    ],
    'another fragment': [{ url: '/a#x' }, { url: '/a#y' }],
    'JSON members in another order': [
      post({ a: 1, b: { c: 1, d: 2 } }),
      post({ b: { d: 2, c: 1 }, a: 1 }),
    ],
    'a header that is not in vary': [header('X-Trace', '1'), header('X-Trace', '2')],
    'one key for different URLs': [
      { options: { key: 7 } },
      { url: '/b', options: { key: () => '7' } },
    ],
    'a Blob under a key': twice(post(new Blob(['a']), { key: 'k' })),
    'a QUERY': twice({ method: 'QUERY', body: { a: 1 } }),
  };
  for (const [name, pair] of Object.entries(alike)) {
    it(`share with ${name}`, () => expect(shares(...pair)).toBeTrue());
  }

  it('share only if they are the same, whatever separators they hold', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a"[],|\\ \0'), maxLength: 2 });
    const fields = fc.tuple(text, text, text);
    const sketch = ([url, language, body]: string[]) => ({
      ...post(body),
      url: `/${url}`,
      headers: { 'Accept-Language': language },
    });
    const property = fc.property(fields, fields, (a, b) => {
      expect(shares(sketch(a), sketch(b))).toBe(JSON.stringify(a) === JSON.stringify(b));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('with a scope', () => {
  function signedIn() {
    const session = { user: 'a' as string | null };
    return { session, ...createApp({ config: { scope: () => session.user } }) };
  }

  it('a refreshed token still hits, and another user does not', () => {
    const { session, get, backend } = signedIn();
    backend.count();
    get('/me', {}, { Authorization: 'old' });
    expect(get('/me', {}, { Authorization: 'new' }).bodies).toEqual([1]);
    session.user = 'b';
    expect(get('/me', {}, { Authorization: 'new' }).bodies).toEqual([2]);
  });

  it('a reply that arrives under another user is delivered and not stored', () => {
    const { session, get, backend, manager } = signedIn();
    const caller = get('/me');
    session.user = 'b';
    backend.last.reply(1);
    expect([caller.bodies, manager.stats().entries]).toEqual([[1], 0]);
  });

  it('that is null, the token is the user', () => {
    const { session, get, backend } = signedIn();
    backend.count();
    session.user = null;
    get('/me', {}, { Authorization: 'a' });
    expect(get('/me', {}, { Authorization: 'b' }).bodies).toEqual([2]);
  });

  it('that is no string, the request fails instead of mixing users', () => {
    const { get, backend } = createApp({ config: { scope: () => ({ id: 1 }) as never } });
    expect((get('/me').error as Error).message).toMatch(/NHC101.*`scope`/);
    expect(backend.calls).toEqual([]);
  });
});

describe('a sort order', () => {
  const queries = [
    ['order[name]=asc', 'order[date]=asc'],
    ['sort%5Bname%5D=1', 'sort%5Bdate%5D=1'],
    ['orderBy.name=asc', 'orderBy.date=asc'],
    ['filter[order][name]=asc', 'filter[order][date]=asc'],
  ];
  for (const [a, b] of queries) {
    it(`such as ${a} counts in its order, wherever other params stand`, () => {
      expect(shares({ url: `/a?${a}&${b}` }, { url: `/a?${b}&${a}` })).toBeFalse();
      expect(shares({ url: `/a?z=1&${a}&${b}` }, { url: `/a?${a}&z=1&${b}` })).toBeTrue();
    });
  }

  it('in a body counts in its order too', () => {
    const [first, second] = [
      { name: 1, date: 1 },
      { date: 1, name: 1 },
    ];
    expect(shares(post({ q: { sort: first } }), post({ q: { sort: second } }))).toBeFalse();
    expect(shares(post({ filter: first }), post({ filter: second }))).toBeTrue();
  });
});
