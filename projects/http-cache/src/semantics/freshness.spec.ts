import { HttpResponse } from '@angular/common/http';
import { PLATFORM_ID } from '@angular/core';
import { cacheInfo, cacheInterceptor, withHttpSemantics } from 'ngx-http-cache';
import { map } from 'rxjs';
import { type Headers, httpDate, semanticApp } from '../../test/semantics';

describe('HTTP semantics: freshness', () => {
  const cc = (value: string | string[], more?: Headers) => ({ 'Cache-Control': value, ...more });

  const lifetimes: [seconds: number, headers: Headers][] = [
    [60, cc('max-age=60')],
    [60, cc('private, MAX-AGE="060"')],
    [60, cc('max-age=60, s-maxage=5, proxy-revalidate')],
    [60, cc(['max-age=600', 'max-age=60'])],
    [60, cc('note="a, max-age=600, \\" no-store", max-age=60')],
    [60, cc('max-age=60', { Expires: httpDate(5), Pragma: 'no-cache' })],
    [60, cc('max-age=60, no-store, must-understand')],
    [2 ** 31, cc(`max-age=${'9'.repeat(400)}`)],
    [60, { Expires: httpDate(60) }],
    [60, { Expires: httpDate(560), Date: httpDate(500) }],
    [60, { Expires: 'Tuesday, 01-Jan-30 00:01:00 GMT' }],
    [60, { Expires: 'Tue Jan  1 00:01:00 2030' }],
    [40, cc('max-age=60', { Age: '20' })],
    [40, cc('max-age=60', { Age: '20, 50' })],
    [40, cc('max-age=60', { Age: '20.0' })],
    [60, cc('max-age=60', { Age: '-20' })],
    [30, cc('max-age=60', { Age: '20', Date: httpDate(-30) })],
    [100, { 'Last-Modified': httpDate(-1000) }],
    [86_400, { 'Last-Modified': httpDate(-100_000_000) }],
  ];
  for (const [seconds, headers] of lifetimes) {
    it(`is fresh for ${seconds} s with ${JSON.stringify(headers).slice(0, 100)}`, () => {
      const app = semanticApp();
      app.prime(headers);
      app.wait(seconds - 0.5);
      expect(app.hits()).toBeTrue();
      app.wait(0.5);
      expect(app.hits()).toBeFalse();
    });
  }

  const neverFresh: Headers[] = [
    {},
    cc('max-age=0'),
    cc('max-age=60, no-cache'),
    cc('max-age=60, no-cache="Set-Cookie"'),
    cc('max-age=60, no-store'),
    cc('max-age=60', { Age: '60' }),
    cc('max-age=-60', { Expires: httpDate(60) }),
    cc('max-age', { 'Last-Modified': httpDate(-1000) }),
    cc('max-age=60; private'),
    cc('max-age=60, note="unclosed'),
    { Expires: '3000', 'Last-Modified': httpDate(-1000) },
    { Expires: 'Sat, 30 Feb 2030 00:00:00 GMT' },
    { Expires: 'Wed, 02 Jan 2030 00:00:00 PST' },
    { Expires: 'Friday, 01-Jan-99 00:00:00 GMT' },
    { 'Last-Modified': httpDate(1000) },
    { 'Last-Modified': httpDate(-1000), Pragma: 'no-cache' },
  ];
  for (const headers of neverFresh) {
    it(`is never fresh with ${JSON.stringify(headers)}`, () => {
      const app = semanticApp();
      expect(app.prime(headers).bodies).toEqual(['old']);
      expect(app.hits()).toBeFalse();
    });
  }

  it('counts the time on the way, and tells the age of a hit', () => {
    const app = semanticApp();
    app.get('/a');
    app.wait(5);
    app.backend.last.reply('old', { headers: cc('max-age=60', { Age: '20' }) });
    app.wait(10);
    const [hit] = app.get('/a').responses;
    expect(hit.headers.get('Age')).toBe('35');
    expect(cacheInfo(hit)).toEqual({ source: 'cache', age: 35_000, key: '/a' });
  });

  it('takes an entry for stale once the clock is set back', () => {
    const app = semanticApp();
    app.prime(cc('max-age=60, stale-while-revalidate=60'));
    app.wait(-1);
    expect(app.get('/a').bodies).toEqual([]);
  });

  it('keeps no header that concerns the connection', () => {
    const app = semanticApp();
    app.prime(cc('max-age=60', { Connection: 'X-Hop', 'X-Hop': '1', 'Keep-Alive': '5', A: '1' }));
    const names = app.get('/a').responses[0].headers.keys();
    expect(names).toEqual(jasmine.arrayWithExactContents(['Cache-Control', 'A', 'Age']));
  });

  it('guesses no lifetime for a status that does not allow it', () => {
    const app = semanticApp();
    app.prime({ 'Last-Modified': httpDate(-1000) }, {}, 202);
    expect(app.hits()).toBeFalse();
  });

  it('stores no partial content, and no unknown status that it must understand', () => {
    const app = semanticApp();
    app.prime(cc('max-age=60'), {}, 206);
    expect(app.hits()).toBeFalse();
    app.prime(cc('max-age=60, must-understand'), {}, 299);
    expect(app.hits()).toBeFalse();
  });

  it("does not take the lifetime of a redirect's target for that of the redirect", () => {
    const headers = cc('max-age=60', { ETag: '"1"' });
    const app = semanticApp(undefined, {
      interceptors: [
        cacheInterceptor,
        (request, next) =>
          next(request).pipe(
            map((event) =>
              event instanceof HttpResponse ? event.clone({ redirected: true } as object) : event,
            ),
          ),
      ],
    });
    app.prime(headers);
    expect(app.hits()).toBeFalse();
    expect(app.backend.last.request.headers.keys()).toEqual([]);
  });

  it('stays a private cache in the memory of a server', () => {
    const app = semanticApp({}, { providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
    app.prime(cc('max-age=60, s-maxage=0'));
    expect(app.hits()).toBeTrue();
  });

  describe("a request's own ttl", () => {
    for (const value of ['max-age=1', 'max-age=600', 'no-cache']) {
      it(`wins over ${value}`, () => {
        const app = semanticApp();
        app.prime(cc(value, { Age: '100' }), { ttl: 60_000 });
        app.wait(59);
        expect(app.hits('/a', { ttl: 60_000 })).toBeTrue();
        app.wait(1);
        expect(app.hits()).toBeFalse();
      });
    }

    for (const value of ['no-store', 'no-store; private']) {
      it(`yields to ${value}, which also drops the entry before it`, () => {
        const app = semanticApp();
        app.prime(cc('max-age=60'));
        app.prime(cc(value), { ttl: 60_000, policy: 'network-only' });
        expect(app.manager.stats().entries).toBe(0);
      });
    }

    it("shortens the server's lifetime for its reader alone", () => {
      const app = semanticApp();
      app.prime(cc('max-age=60'));
      app.wait(10);
      expect(app.hits('/a', { ttl: 5000 })).toBeFalse();
      expect(app.hits()).toBeTrue();
    });
  });

  describe("the config's ttl", () => {
    const config = { ttl: 60_000 };

    it('does not apply by default', () => {
      const app = semanticApp({}, { config });
      app.prime({});
      expect(app.manager.stats().entries).toBe(0);
    });

    it("applies under defaultLifetime 'ttl' where the server is silent", () => {
      const app = semanticApp({ defaultLifetime: 'ttl' }, { config });
      app.prime({ 'Last-Modified': httpDate(-10_000) });
      app.wait(59);
      expect(app.hits()).toBeTrue();
      app.wait(1);
      app.prime(cc('max-age=0'));
      expect(app.backend.calls.length).toBe(2);
      expect(app.hits()).toBeFalse();
    });
  });

  it("follows the server's lifetime with a 'stateManagement' mark", () => {
    const app = semanticApp();
    const options = { mode: 'stateManagement' } as const;
    app.prime(cc('max-age=60', { ETag: '"1"' }), options);
    expect(app.hits('/a', options)).toBeTrue();
    app.wait(60);
    expect(app.hits('/a', options)).toBeFalse();
    expect(app.backend.last.request.headers.keys()).toEqual([]);
  });

  it('refuses wrong options with a coded error', () => {
    const wrong = [
      { defaultLifetime: 60 },
      { validatorOrigins: 'https://api.example.com' },
      { validatorOrigins: ['api.example.com'] },
      { validatorOrigins: ['localhost:3000'] },
    ];
    for (const options of wrong) {
      const [name] = Object.keys(options);
      expect(() => withHttpSemantics(options as never)).toThrowError(RegExp(`NHC101.*${name}`));
    }
  });
});
