import type { HttpContext } from '@angular/common/http';
import {
  type CacheConfig,
  provideHttpCache,
  withCache,
  withHttpSemantics,
  withInvalidation,
  withRevalidation,
} from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';

const counting = (config?: CacheConfig) =>
  createApp({ config, backend: new FakeBackend().count() });

describe("a rule with method: 'POST'", () => {
  function searching() {
    const app = counting({ rules: [{ match: '/search', method: 'POST' }] });
    const post = (url: string, body: unknown, context?: HttpContext) => {
      let answer;
      app.http.post(url, body, { context }).subscribe((value) => (answer = value));
      return answer;
    };
    return { ...app, post };
  }

  it('caches such POSTs by body and query', () => {
    const { post } = searching();
    const bodies = [{ q: 'a' }, { q: 'b' }, { q: 'a' }];
    expect(bodies.map((body) => post('/search', body))).toEqual([1, 2, 1]);
    expect(bodies.map((body) => post('/search?page=2', body))).toEqual([3, 4, 3]);
  });

  it('does not count them as writes, or cache GETs', () => {
    const { post, get, http, backend } = searching();
    get('/search');
    post('/search', {});
    http.get('/search').subscribe();
    expect([get('/search').bodies, backend.calls.length]).toEqual([[1], 3]);
  });

  it('leaves a longer path a write, and a POST that names what it invalidates', () => {
    const { post } = searching();
    expect([post('/search/saved', {}), post('/search/saved', {})]).toEqual([1, 2]);
    const context = withInvalidation('/history');
    expect([post('/search', {}, context), post('/search', {}, context)]).toEqual([3, 4]);
  });
});

describe('a public entry', () => {
  it('is shared by all users, without asking who they are', () => {
    const scope = jasmine.createSpy('scope').and.returnValues('ann', 'bob');
    const { get } = counting({ scope });
    const callers = ['Bearer ann', 'Bearer bob'].map((Authorization) =>
      get('/i18n', { public: true }, { Authorization }),
    );
    expect(callers.map(({ bodies }) => bodies)).toEqual([[1], [1]]);
    expect(scope).not.toHaveBeenCalled();
  });

  it('never answers a request that is not public, nor the other way round', () => {
    const { get } = counting();
    const options = [{}, { public: true }, {}];
    expect(options.flatMap((each) => get('/a', each).bodies)).toEqual([1, 2, 1]);
  });

  it('is found by CacheManager in any scope', async () => {
    const { get, manager } = counting({ scope: () => 'ann' });
    get('/i18n', { public: true });
    expect([manager.peek('/i18n')?.body, await manager.keys()]).toEqual([1, ['/i18n']]);
    await manager.set('/i18n', 'set');
    expect(get('/i18n', { public: true }).bodies).toEqual(['set']);
  });
});

describe('null for an option', () => {
  const nulls = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, null]));
  const shared = 'ttl idle version storage vary copy policy maxStale staleIfError networkTimeout';
  const request = nulls(
    `${shared} cache key bucket schema mode returnSource clearCachePredicate public context`,
  );

  it('means that it is not given', async () => {
    const config = nulls(
      `${shared} strategy rules baseUrl scope namespace maxEntries maxBytes invalidateOnMutation shouldFallBack`,
    );
    for (const given of [config, { rules: [{ match: '/a', method: null, ...request }] }]) {
      const { get, manager } = counting(given as CacheConfig);
      expect([get('/a', request).bodies, get('/a').bodies]).toEqual([[1], [1]]);
      await manager.set('/a', 'set', nulls('ttl bucket request'));
      expect(get('/a').bodies).toEqual(['set']);
    }
  });

  it('is taken for all the options at once, and by the features', () => {
    const provide = () => [
      withCache(null),
      provideHttpCache(
        null,
        withRevalidation(nulls('rules onReload')),
        withHttpSemantics(nulls('defaultLifetime validatorOrigins')),
      ),
    ];
    expect(provide).not.toThrow();
  });
});
