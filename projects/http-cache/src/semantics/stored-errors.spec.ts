import { HttpErrorResponse } from '@angular/common/http';
import { httpDate, semanticApp, statusOf } from '../../test/semantics';

describe('HTTP semantics: error statuses', () => {
  const fresh = { 'Cache-Control': 'max-age=60' };

  it('replays a cacheable error as an error, with a body for each caller', () => {
    const app = semanticApp();
    const first = app.get('/a');
    app.backend.last.reply({ reason: 'gone' }, { status: 404, headers: fresh });
    (first.error as HttpErrorResponse).error.reason = 'changed';
    (app.get('/a').error as HttpErrorResponse).error.reason = 'changed';

    app.wait(59);
    const error = app.get('/a').error as HttpErrorResponse;
    expect(error).toBeInstanceOf(HttpErrorResponse);
    expect([error.status, error.url, error.error]).toEqual([404, '/a', { reason: 'gone' }]);
    expect(error.headers.get('Age')).toBe('59');
    expect(app.backend.calls.length).toBe(1);
  });

  it('never serves one stale', () => {
    const app = semanticApp();
    const options = { policy: 'stale-while-revalidate' } as const;
    app.prime({ ...fresh, ETag: '"1"' }, options, 404);
    app.wait(60);
    expect(app.get('/a', options).error).toBeUndefined();
    expect(app.backend.last.request.headers.keys()).toEqual([]);
  });

  it("takes no lifetime for one from a request's ttl or the config", () => {
    const app = semanticApp({ defaultLifetime: 'ttl' });
    app.prime({}, { ttl: 60_000 }, 404);
    expect(app.hits()).toBeFalse();
  });

  it('guesses a lifetime only for the statuses that allow it', () => {
    const app = semanticApp();
    const modified = { 'Last-Modified': httpDate(-1000) };
    app.prime(modified, {}, 500);
    expect(app.hits()).toBeFalse();
    app.prime(modified, {}, 410);
    expect(app.hits()).toBeTrue();
  });

  for (const status of [0, 304, 401, 412, 429]) {
    it(`never stores status ${status}`, () => {
      const app = semanticApp();
      app.prime(fresh, {}, status);
      expect(app.hits()).toBeFalse();
    });
  }

  it('is no body to the manager or to a schema, and no mark', async () => {
    const app = semanticApp();
    app.prime(fresh, {}, 404);
    expect(await app.manager.get('/a')).toBeUndefined();
    const schema = (body: unknown): body is number => typeof body === 'number';
    expect(statusOf(app.get('/a', { schema }).error)).toBe(404);
    expect(app.errors()).toEqual([]);

    app.prime(fresh, { mode: 'stateManagement' }, 404);
    expect(app.hits('/a', { mode: 'stateManagement' })).toBeFalse();
  });

  it('does not store one from before an invalidation', () => {
    const app = semanticApp();
    app.get('/a');
    app.manager.delete('/a');
    app.backend.last.reply(null, { status: 404, headers: fresh });
    expect(app.hits()).toBeFalse();
  });

  it('keeps the entry that can stand in for a cacheable outage', () => {
    const app = semanticApp();
    app.prime({ 'Cache-Control': 'max-age=0, stale-if-error=60' });
    expect(app.prime(fresh, {}, 503).sources).toEqual(['stale']);
    expect(app.prime(fresh, {}, 503).sources).toEqual(['stale']);
  });

  for (const headers of [fresh, {}]) {
    it(`drops an entry whose refresh is answered 404 with ${JSON.stringify(headers)}`, () => {
      const app = semanticApp();
      app.prime({ 'Cache-Control': 'max-age=0, stale-while-revalidate=60' });
      expect(app.prime(headers, {}, 404).sources).toEqual(['stale']);
      const next = app.get('/a');
      expect(next.bodies).toEqual([]);
      expect(statusOf(next.error)).toBe(headers === fresh ? 404 : undefined);
      expect(app.errors().map(statusOf)).toEqual([404]);
    });
  }
});
