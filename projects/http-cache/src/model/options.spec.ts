import { HttpContext, HttpContextToken, HttpResponse } from '@angular/common/http';
import {
  type CacheConfig,
  type CacheOptions,
  provideHttpCache,
  requestDataChanged,
  withCache,
} from 'ngx-http-cache';
import { of } from 'rxjs';
import { z } from 'zod';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { fakeClock, pause } from '../../test/time';

const counting = (config?: CacheConfig) =>
  createApp({ config, backend: new FakeBackend().count() });

describe('a request without withCache', () => {
  function isCached(
    config: CacheConfig,
    { cacheControl = '', ...options } = {} as Record<string, string>,
  ) {
    const { http, backend } = counting(config);
    backend.respond = (call) => call.reply(null, { headers: { 'Cache-Control': cacheControl } });
    for (let count = 0; count < 2; count++)
      http.request(options['method'] ?? 'GET', '/api/a', options as object).subscribe();
    return backend.calls.length === 1;
  }

  it('is not cached by default', () => expect(isCached({})).toBeFalse());

  it('is cached by a rule that is an instance of a class', () => {
    class Always {
      match() {
        return true;
      }
    }
    expect(isCached({ rules: [new Always()] })).toBeTrue();
  });

  it('is cached by a rule that matches it, if it is a GET', () => {
    for (const match of ['/api/', /a$/g, ({ url }) => url === '/api/a']) {
      expect(isCached({ rules: [{ match: '/other' }, { match }] })).toBeTrue();
    }
    expect(isCached({ rules: [{ match: '/api' }] }, { method: 'POST' })).toBeFalse();
    expect(
      isCached({ strategy: 'implicit', rules: [{ match: '/api', cache: false }] }),
    ).toBeFalse();
  });

  it('is cached by the implicit strategy, if it is JSON and the server does not object', () => {
    const implicit = { strategy: 'implicit' } as const;
    expect(isCached(implicit, { cacheControl: 'private, max-age=05' })).toBeTrue();
    expect(isCached(implicit, { responseType: 'text' })).toBeFalse();
    for (const cacheControl of ['no-store', 'private, No-Cache', 'max-age=0, must-revalidate']) {
      expect(isCached(implicit, { cacheControl })).withContext(cacheControl).toBeFalse();
    }
  });
});

describe('options', () => {
  it("of a request win over a rule's, and those over the config's", async () => {
    const clock = fakeClock();
    const { get, manager } = counting({ ttl: 10, rules: [{ match: '/rule', ttl: 20 }] });
    get('/config', { ttl: undefined });
    get('/rule');
    get('/rule/own', { ttl: 30 });
    const left: number[] = [];
    for (let count = 0; count < 3; count++) {
      clock.advance(10);
      left.push((await manager.keys()).length);
    }
    expect(left).toEqual([2, 1, 0]);
  });

  it('win over cache headers', () => {
    const { get, backend } = createApp();
    get('/a');
    backend.last.reply(1, { headers: { 'Cache-Control': 'no-store' } });
    expect(get('/a').sources).toEqual(['cache']);
  });

  it('carry over a context without changing it', () => {
    const token = new HttpContextToken(() => 0);
    const context = new HttpContext().set(token, 1);
    expect(withCache({ context }).get(token)).toBe(1);
    counting().http.get('/a', { context }).subscribe();
    expect([...context.keys()]).toEqual([token]);
  });

  it('that are wrong raise an error that names them', () => {
    const wrong = {
      ttl: -1,
      idle: NaN,
      maxStale: '1',
      policy: 'fast',
      bucket: [1],
      vary: 'Accept',
      key: {},
      schema: {},
    };
    for (const [name, value] of Object.entries(wrong)) {
      expect(() => withCache({ [name]: value })).toThrowError(
        new RegExp(`NHC101.*\`${name}\`.*Set it to`),
      );
    }
    expect(() => provideHttpCache({ maxEntries: -1 })).toThrowError(/`maxEntries`/);
    expect(() => provideHttpCache({ storage: 'localStorage' })).toThrowError(
      /withLocalStorage\(\)/,
    );
    expect((counting().get('/a', { storage: 'sqlite' }).error as Error).message).toMatch(/NHC102/);
  });

  it('whose hook throws fail the request, and leave the cache working', () => {
    const error = new Error('hook');
    const hook = () => {
      throw error;
    };
    const { get } = counting();
    expect([
      get('/a', { key: hook }).error,
      get('/a', { clearCachePredicate: hook }).error,
    ]).toEqual([error, error]);
    expect(get('/a').bodies).toEqual([1]);
  });
});

describe('a schema', () => {
  it('lets a network body that fails be delivered and reported, not stored', () => {
    const { get, errors, manager } = counting();
    expect(get('/a', { schema: z.string() }).bodies).toEqual([1]);
    expect([errors(), manager.stats().entries]).toEqual([
      [jasmine.objectContaining({ code: 104 })],
      0,
    ]);
  });

  it('makes a stored body that fails a miss', () => {
    const { get } = counting();
    get('/a');
    const schema = (body) => body > 1;
    expect([get('/a', { schema }).bodies, get('/a', { schema }).bodies]).toEqual([[2], [2]]);
  });

  it('that is asynchronous does not let through an entry that was deleted meanwhile', async () => {
    const { get, manager } = counting();
    get('/a');
    const caller = get('/a', { schema: z.number().refine(async () => true) });
    void manager.delete('/a');
    await pause();
    expect(caller.bodies).toEqual([2]);
  });
});

describe("mode: 'stateManagement'", () => {
  it('gives the response once, and then returnSource', () => {
    const { get } = counting();
    const mode = 'stateManagement';
    expect(get('/a', { mode }).bodies).toEqual([1]);
    const hit = get('/a', { mode });
    expect([hit.bodies, hit.isComplete]).toEqual([[], true]);
    expect(get('/a', { mode, returnSource: of(new HttpResponse({ body: 'own' })) }).bodies).toEqual(
      ['own'],
    );
    expect(get('/a').bodies).toEqual([2]);
  });
});

describe('requestDataChanged', () => {
  it('clears a key when the params or the body change', () => {
    const { http, backend } = counting();
    const context = withCache({ key: 'search', clearCachePredicate: requestDataChanged });
    const body = { text: 'a' };
    const search = (url = '/search') => (
      http.post(url, body, { context }).subscribe(),
      backend.calls.length
    );
    expect([search(), search()]).toEqual([1, 1]);
    body.text = 'b';
    expect([search(), search(), search('/search?page=2')]).toEqual([2, 2, 3]);
  });
});

describe('a wrapper that takes the parameters of withCache', () => {
  it('can use them as CacheOptions', () => {
    const briefly = (...[own]: Parameters<typeof withCache>): CacheOptions => ({ ttl: 5, ...own });
    const { get } = counting();
    expect([1, 2].flatMap(() => get('/a', briefly({ ttl: 0 })).bodies)).toEqual([1, 2]);
  });
});
