import { semanticApp, statusOf } from '../../test/semantics';

describe('HTTP semantics: Vary', () => {
  const varying = (Vary: string) => ({ headers: { 'Cache-Control': 'max-age=60', Vary } });
  const [a, b] = [{ Tenant: 'a' }, { Tenant: 'b' }];

  it('answers only requests that match in the headers named', () => {
    const app = semanticApp();
    app.get('/a', {}, { ...a, Trace: '1' });
    app.backend.last.reply('a', varying('Accept-Encoding, TENANT, __proto__'));
    expect(app.hits('/a', {}, { tenant: 'a', Trace: '2' })).toBeTrue();
    expect(app.hits('/a', {}, b)).toBeFalse();
    expect(app.hits('/a')).toBeFalse();
    expect(app.hits('/a', {}, { ...a, ['__proto__']: 'x' })).toBeFalse();
  });

  it('tells an empty header from a missing one', () => {
    const app = semanticApp();
    app.prime(varying('Tenant').headers);
    expect(app.hits()).toBeTrue();
    expect(app.hits('/a', {}, { Tenant: '' })).toBeFalse();
  });

  for (const vary of ['*', 'Tenant, *', 'Tenant; Trace']) {
    it(`stores nothing under ${vary}`, () => {
      const app = semanticApp();
      app.prime(varying(vary).headers, { ttl: 60_000 });
      expect(app.manager.stats().entries).toBe(0);
    });
  }

  it('neither falls back on another variant nor validates it', () => {
    const app = semanticApp();
    app.get('/a', {}, a);
    app.backend.last.reply('a', { headers: { ...varying('Tenant').headers, ETag: '"1"' } });
    const caller = app.get('/a', { policy: 'network-first' }, b);
    expect(app.backend.last.request.headers.keys()).toEqual(['Tenant']);
    app.backend.last.fail();
    expect(statusOf(caller.error)).toBe(0);
  });

  it('keeps variants side by side where the option `vary` names the header', () => {
    const app = semanticApp({}, { config: { vary: ['Tenant'] } });
    for (const headers of [a, b]) {
      app.get('/a', {}, headers);
      app.backend.last.reply(headers.Tenant, varying('Tenant'));
    }
    expect([a, b].flatMap((headers) => app.get('/a', {}, headers).bodies)).toEqual(['a', 'b']);
  });

  describe('callers who share a flight', () => {
    it('all get an answer that does not vary between them', () => {
      const app = semanticApp();
      const callers = [a, b].map((headers) => app.get('/a', {}, headers));
      app.backend.last.reply('any', varying('Origin'));
      expect(callers.map((caller) => caller.bodies)).toEqual([['any'], ['any']]);
      expect(app.backend.calls.length).toBe(1);
    });

    it('ask again, together, if the answer is not for them', () => {
      const app = semanticApp();
      const callers = [a, b, a, b].map((headers) => app.get('/a', {}, headers));
      app.backend.last.reply('a', varying('Tenant'));
      expect(app.backend.last.request.headers.get('Tenant')).toBe('b');
      app.backend.last.reply('b', varying('Tenant'));

      expect(callers.map((caller) => caller.bodies)).toEqual([['a'], ['b'], ['a'], ['b']]);
      expect(callers.every((caller) => caller.isComplete)).toBeTrue();
      expect(app.backend.calls.length).toBe(2);
    });

    it('ask again if an error is not for them', () => {
      const app = semanticApp();
      const callers = [a, b].map((headers) => app.get('/a', {}, headers));
      app.backend.last.reply(null, { ...varying('Tenant'), status: 403 });
      app.backend.last.reply('b', varying('Tenant'));
      expect([statusOf(callers[0].error), callers[1].bodies]).toEqual([403, ['b']]);
    });

    it('each ask at once under *', () => {
      const app = semanticApp();
      const callers = [1, 2, 3].map(() => app.get('/a'));
      app.backend.last.reply(0, varying('*'));
      app.backend.open.forEach((call, index) => call.reply(index + 1, varying('*')));
      expect(callers.map((caller) => caller.bodies)).toEqual([[0], [1], [2]]);
    });

    it('abort the second request by leaving', () => {
      const app = semanticApp();
      const callers = [a, b].map((headers) => app.get('/a', {}, headers));
      app.backend.last.reply('a', varying('Tenant'));
      callers[1].leave();
      expect(app.backend.last.isAborted).toBeTrue();
    });

    for (const leaves of [false, true]) {
      it(`refresh their own variant${leaves ? ', also after leaving' : ''}`, () => {
        const app = semanticApp();
        app.get('/a', {}, a);
        app.backend.last.reply('a1', varying('Tenant'));
        app.get('/a', {}, b);
        const caller = app.get('/a', { policy: 'cache-and-network' }, a);
        if (leaves) caller.leave();
        app.backend.last.reply('b', varying('Tenant'));
        app.backend.last.reply('a2', varying('Tenant'));

        expect(caller.bodies).toEqual(leaves ? ['a1'] : ['a1', 'a2']);
        expect(app.get('/a', {}, a).bodies).toEqual(['a2']);
        expect(app.backend.calls.length).toBe(3);
      });
    }
  });
});
