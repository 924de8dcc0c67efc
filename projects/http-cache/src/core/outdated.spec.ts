import { CacheBucket, type CacheOptions, type CachePolicy, type CacheTarget } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { semanticApp, statusOf } from '../../test/semantics';
import { fakeClock, passTime } from '../../test/time';

/** An app in which `/a` was answered `'old'`, and has been outdated. */
function outdated(options?: CacheOptions) {
  const app = createApp();
  app.get('/a', options);
  app.backend.last.reply('old');
  void app.manager.revalidate('/a');
  return app;
}

describe('an outdated entry', () => {
  const asking: CachePolicy[] = [
    'cache-first',
    'stale-while-revalidate',
    'cache-and-network',
    'network-first',
  ];
  for (const policy of asking) {
    it(`waits for the network under '${policy}'`, () => {
      const { get, backend, manager } = outdated({ policy });
      const caller = get('/a', { policy });
      expect(caller.bodies).toEqual([]);
      backend.last.reply('new');
      expect([caller.bodies, caller.isComplete]).toEqual([['new'], true]);
      expect(manager.peek('/a')?.body).toBe('new');
    });

    it(`answers as stale under '${policy}' for as long as the network fails`, () => {
      const { get, backend } = outdated({ policy });
      for (const status of [0, 503]) {
        const caller = get('/a', { policy });
        backend.last.fail(status);
        expect([caller.bodies, caller.sources]).toEqual([['old'], ['stale']]);
      }
      expect(backend.calls.length).toBe(3);
    });
  }

  it("answers as stale under 'cache-only', with no request", () => {
    const { get, backend } = outdated();
    expect(get('/a', { policy: 'cache-only' }).sources).toEqual(['stale']);
    expect(backend.calls.length).toBe(1);
  });

  it("does not stand in under 'network-only', or for an error that is no outage", () => {
    const { get, backend } = outdated();
    const forced = get('/a', { policy: 'network-only' });
    backend.last.fail();
    const refused = get('/a');
    backend.last.fail(400);
    expect([statusOf(forced.error), statusOf(refused.error)]).toEqual([0, 400]);
  });

  it('does not stand in for a network that is only slow', () => {
    const options = { policy: 'network-first', networkTimeout: 100 } as const;
    const { get, backend } = outdated(options);
    const caller = get('/a', options);
    passTime(1000);
    backend.last.reply('new');
    expect(caller.bodies).toEqual(['new']);
  });

  it('is not fresh for CacheManager', async () => {
    const { manager } = outdated();
    const found = [manager.peek('/a'), await manager.get('/a')];
    expect(found).toEqual([undefined, undefined]);
    expect([await manager.has('/a'), await manager.keys()]).toEqual([false, []]);
  });

  it('gives way to a value that the app sets', () => {
    const { manager, get } = outdated();
    void manager.set('/a', 'set');
    expect(get('/a').bodies).toEqual(['set']);
  });

  it('lives neither shorter nor longer', () => {
    const clock = fakeClock();
    const { get } = outdated({ ttl: 1000 });
    clock.advance(999);
    expect(get('/a', { policy: 'cache-only' }).bodies).toEqual(['old']);
    clock.advance(1);
    expect(statusOf(get('/a', { policy: 'cache-only' }).error)).toBe(504);
  });

  it('does not stand in once it has been deleted, even for a read that was waiting', () => {
    const { get, backend, manager } = outdated();
    const caller = get('/a');
    void manager.delete('/a');
    backend.last.fail();
    expect([caller.bodies, statusOf(caller.error)]).toEqual([[], 0]);
  });
});

describe('CacheManager.revalidate', () => {
  const bucket = new CacheBucket();
  const targets: Record<string, CacheTarget> = {
    'a key': '/a',
    'a bucket': bucket,
    'a prefix': { prefix: '/a' },
    'a RegExp': /a$/,
    'a predicate': (key) => key === '/a',
    'an array': ['/c', ['/a']],
  };
  for (const [name, target] of Object.entries(targets)) {
    it(`takes ${name}, and announces a delete that keeps the entry`, async () => {
      const { get, backend, manager } = createApp();
      backend.count();
      get('/a', { bucket });
      get('/b');
      const changes: unknown[] = [];
      manager.changes({ prefix: '' }).subscribe((change) => changes.push(change));
      await manager.revalidate(target);
      expect(changes).toEqual([{ type: 'delete', key: '/a', kept: true }]);
      expect([get('/a').bodies, get('/b').bodies]).toEqual([[3], [2]]);
    });
  }

  it('rejects what is no target', () => {
    expect(() => createApp().manager.revalidate(null as never)).toThrowError(/NHC103/);
  });

  it('keeps an earlier flight from being joined, or stored as fresh', () => {
    const { get, backend, manager } = createApp();
    const first = get('/a');
    void manager.revalidate('/a');
    const second = get('/a');
    backend.calls[0].reply('old');
    expect([first.bodies, second.bodies, manager.peek('/a')]).toEqual([['old'], [], undefined]);
    expect(get('/a', { policy: 'cache-only' }).sources).toEqual(['stale']);
  });

  it("keeps an earlier flight's late reply from replacing a newer one", () => {
    const { get, backend, manager } = createApp();
    get('/a');
    void manager.revalidate('/a');
    get('/a');
    backend.calls[1].reply('new');
    backend.calls[0].reply('old');
    expect(get('/a').bodies).toEqual(['new']);
  });
});

describe('an outdated entry under HTTP semantics', () => {
  function outdatedWith(cacheControl: string) {
    const app = semanticApp();
    app.prime({ 'Cache-Control': cacheControl, ETag: '"1"' });
    void app.manager.revalidate('/a');
    return { ...app, caller: app.get('/a') };
  }

  it('is fresh again once the server confirms it', () => {
    const { backend, caller, hits } = outdatedWith('max-age=60, immutable');
    expect(backend.last.request.headers.get('If-None-Match')).toBe('"1"');
    backend.last.reply(null, { status: 304, headers: { ETag: '"1"' } });
    expect([caller.bodies, caller.sources, hits()]).toEqual([['old'], ['revalidated'], true]);
  });

  it('is not served within its stale-while-revalidate window, but stands in offline', () => {
    const { backend, caller } = outdatedWith('max-age=60, stale-while-revalidate=600');
    expect(caller.bodies).toEqual([]);
    backend.last.fail();
    expect(caller.sources).toEqual(['stale']);
  });

  for (const directive of ['must-revalidate', 'no-cache']) {
    it(`does not stand in if it is ${directive}`, () => {
      const { backend, caller } = outdatedWith(`max-age=60, ${directive}`);
      backend.last.fail();
      expect([caller.bodies, statusOf(caller.error)]).toEqual([[], 0]);
    });
  }
});
