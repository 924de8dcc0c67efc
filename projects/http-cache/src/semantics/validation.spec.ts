import { HttpResponse } from '@angular/common/http';
import { PLATFORM_ID } from '@angular/core';
import { withCache } from 'ngx-http-cache';
import { httpDate, semanticApp, statusOf } from '../../test/semantics';

describe('HTTP semantics: validation', () => {
  const validators = { ETag: '"1"', 'Last-Modified': httpDate(-100) };
  const stale = { 'Cache-Control': 'no-cache', ...validators };
  const renewed = { status: 304, headers: { 'Cache-Control': 'max-age=60' } };
  const sent = ({ backend }: ReturnType<typeof semanticApp>) => backend.last.request.headers.keys();

  it('sends both validators, and answers a 304 with the stored response', () => {
    const app = semanticApp();
    app.prime(stale);
    const caller = app.get('/a');
    const { headers } = app.backend.last.request;
    expect(headers.get('If-None-Match')).toBe('"1"');
    expect(headers.get('If-Modified-Since')).toBe(httpDate(-100));

    app.backend.last.reply(null, renewed);
    expect([caller.bodies, caller.sources, caller.isComplete]).toEqual([
      ['old'],
      ['revalidated'],
      true,
    ]);
    expect(caller.responses[0].status).toBe(200);
    expect(app.get('/a').sources).toEqual(['cache']);
  });

  it('takes the headers of a 304, except those that describe the body', () => {
    const app = semanticApp();
    app.prime({
      ...stale,
      A: '1',
      B: '1',
      'Content-Length': '3',
      Age: '500',
      Date: httpDate(-500),
    });
    app.get('/a');
    const update = { ...renewed.headers, b: ['2', '3'], 'Content-Length': '0' };
    app.backend.last.reply(null, { status: 304, headers: update });

    const { headers } = app.get('/a').responses[0];
    const values = ['A', 'B', 'Content-Length', 'Age'].map((name) => headers.getAll(name));
    expect(values).toEqual([['1'], ['2', '3'], ['3'], ['0']]);
  });

  it('gives every caller of one revalidation its own body', () => {
    const app = semanticApp();
    app.get('/a');
    app.backend.last.reply({ n: 1 }, { headers: stale });
    const callers = [app.get('/a'), app.get('/a')];
    app.backend.last.reply(null, renewed);
    expect(callers.flatMap((caller) => caller.sources)).toEqual(['revalidated', 'shared']);

    (callers[0].bodies[0] as { n: number }).n++;
    expect([...callers[1].bodies, ...app.get('/a').bodies]).toEqual([{ n: 1 }, { n: 1 }]);
    expect(app.backend.calls.length).toBe(2);
  });

  it('replaces the entry with a full response', () => {
    const app = semanticApp();
    app.prime(stale);
    app.get('/a');
    app.backend.last.reply('new', { headers: renewed.headers });
    expect(app.get('/a').bodies).toEqual(['new']);
  });

  it('asks again without validators when a 304 names another tag', () => {
    const app = semanticApp();
    app.prime(stale);
    const caller = app.get('/a');
    app.backend.last.reply(null, { status: 304, headers: { ETag: '"2"' } });
    expect(sent(app)).toEqual([]);
    app.backend.last.reply('new');
    expect(caller.bodies).toEqual(['new']);
  });

  it('accepts a 304 whose tag differs only in being weak', () => {
    const app = semanticApp();
    app.prime({ ...stale, ETag: 'W/"1"' });
    const caller = app.get('/a');
    app.backend.last.reply(null, { status: 304, headers: { ETag: '"1"' } });
    expect(caller.sources).toEqual(['revalidated']);
  });

  it('answers a 304 whose entry was deleted meanwhile, and neither shares nor stores it', () => {
    const app = semanticApp();
    app.prime(stale);
    const before = app.get('/a');
    const conditional = app.backend.last;
    app.manager.delete('/a');
    const after = app.get('/a');
    expect(sent(app)).toEqual([]);

    conditional.reply(null, renewed);
    expect([before.bodies, after.bodies]).toEqual([['old'], []]);
    expect(app.manager.peek('/a')).toBeUndefined();
  });

  it('does not store a 304 that arrives for another user', () => {
    let user = 'A';
    const app = semanticApp({}, { config: { scope: () => user } });
    app.prime(stale);
    app.get('/a');
    user = 'B';
    app.backend.last.reply(null, renewed);
    expect(app.hits()).toBeFalse();
    expect(sent(app)).toEqual([]);
    user = 'A';
    expect(app.hits()).toBeFalse();
  });

  it("passes on a 304 that answers the caller's own precondition", () => {
    const app = semanticApp();
    app.prime(stale);
    const caller = app.get('/a', {}, { 'If-None-Match': '"0"' });
    app.backend.last.reply(null, renewed);
    expect(statusOf(caller.error)).toBe(304);
  });

  it('keeps an entry for its validators until maxStale has passed', () => {
    const app = semanticApp({}, { config: { maxStale: 10_000 } });
    app.prime(stale);
    app.wait(9);
    app.hits();
    expect(sent(app)).toContain('If-None-Match');
    app.wait(1);
    app.hits();
    expect(sent(app)).toEqual([]);
  });

  it("revalidates a no-cache response under the 'implicit' strategy", () => {
    const app = semanticApp({}, { config: { strategy: 'implicit' } });
    app.http.get('/a').subscribe();
    app.backend.last.reply('old', { headers: stale });
    app.http.get('/a').subscribe();
    expect(sent(app)).toContain('If-None-Match');
  });

  describe('sends no validators', () => {
    it('for an entry of another version, or one that fails the schema', () => {
      const app = semanticApp();
      app.prime(stale);
      app.hits('/a', { version: 2 });
      expect(sent(app)).toEqual([]);
      app.hits('/a', { schema: (body): body is number => typeof body === 'number' });
      expect(sent(app)).toEqual([]);
    });

    it('for a body that the app has set', () => {
      const app = semanticApp();
      const { headers } = app.prime(stale).responses[0];
      app.manager.set('/a', new HttpResponse({ body: 'edited', headers }));
      app.hits('/a', { policy: 'network-only' });
      expect(sent(app)).toEqual([]);
    });

    it('for an entry that was deleted before the request left', () => {
      const app = semanticApp();
      const headers = { ...stale, Vary: 'Tenant' };
      app.prime(headers);
      app.get('/a', {}, { Tenant: 'b' });
      app.get('/a');
      app.manager.clear();
      app.backend.last.reply('b', { headers });
      expect([app.backend.calls.length, sent(app)]).toEqual([3, []]);
    });

    it('with a POST', () => {
      const app = semanticApp();
      const search = app.http.post('/a', {}, { context: withCache() });
      search.subscribe();
      app.backend.last.reply('old', { headers: stale });
      search.subscribe();
      expect([app.backend.calls.length, sent(app)]).toEqual([2, []]);
    });

    it('that are malformed', () => {
      const app = semanticApp();
      app.prime({ 'Cache-Control': 'max-age=1', ETag: '"a\nb"', 'Last-Modified': 'yesterday' });
      app.wait(1);
      app.hits();
      expect(sent(app)).toEqual([]);
    });
  });

  describe('another origin', () => {
    const url = 'https://api.example.com/a';
    const sentTo = (app: ReturnType<typeof semanticApp>, target = url) => {
      app.get(target);
      app.backend.last.reply('old', { headers: stale });
      app.hits(target);
      return sent(app);
    };

    it('gets no validators unless it is listed', () => {
      const app = semanticApp({ validatorOrigins: ['https://api.example.com:8443'] });
      expect(sentTo(app)).toEqual([]);
      expect(sentTo(app, '//api.example.com/a')).toEqual([]);
      expect(sentTo(app, `${location.origin}/a`)).toContain('If-None-Match');
    });

    it('gets only the tag, if there is one', () => {
      const app = semanticApp({ validatorOrigins: ['https://API.example.com/'] });
      expect(sentTo(app)).toEqual(['If-None-Match']);
    });

    it('needs no listing on a server, where there is no CORS', () => {
      const app = semanticApp({}, { providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
      expect(sentTo(app)).toContain('If-None-Match');
    });
  });
});
