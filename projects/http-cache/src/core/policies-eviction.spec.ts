import { type CacheOptions, withHttpSemantics } from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { createSite, LOCAL } from '../../test/storages';
import { until } from '../../test/time';

const config = { maxEntries: 1 };
const NETWORK_FIRST: CacheOptions = { policy: 'network-first', ttl: 0 };

function prime(app: App, options?: CacheOptions) {
  app.backend.respond = undefined;
  app.get('/a', options);
  app.backend.last.reply('old');
}

describe('an entry that is evicted while its request waits', () => {
  for (const features of [[], [withHttpSemantics()]]) {
    it(`stands in for a failure${features.length ? ', under HTTP semantics' : ''}`, () => {
      const app = createApp({ config, features });
      const options = { ...NETWORK_FIRST, schema: () => true };
      prime(app, options);
      const callers = [app.get('/a', options), app.get('/a', options)];
      void app.manager.set('/b', 'b');
      app.backend.last.fail();
      expect(callers.map((caller) => caller.bodies)).toEqual([['old'], ['old']]);
      expect(app.manager.stats().entries).toBe(1);
    });
  }

  it('answers when networkTimeout passes', async () => {
    const app = createApp({ config });
    prime(app, NETWORK_FIRST);
    const caller = app.get('/a', { ...NETWORK_FIRST, networkTimeout: 0 });
    void app.manager.set('/b', 'b');
    await until(() => caller.isComplete);
    expect(caller.bodies).toEqual(['old']);
  });

  it('does not come back once deleted, even by a bucket that it joined meanwhile', () => {
    const app = createApp({ config });
    prime(app, NETWORK_FIRST);
    const caller = app.get('/a', NETWORK_FIRST);
    app.get('/a', { policy: 'cache-only', bucket: 'late' });
    void app.manager.set('/b', 'b');
    void app.manager.delete({ bucket: 'late' });
    app.backend.last.fail();
    expect([caller.bodies, !!caller.error]).toEqual([[], true]);
  });

  it("is read from its storage under 'cache-only'", async () => {
    const app = createSite(LOCAL, config).open();
    prime(app, NETWORK_FIRST);
    app.get('/a', NETWORK_FIRST);
    void app.manager.set('/b', 'b');
    expect(await app.body('/a', { policy: 'cache-only' })).toBe('old');
  });
});

describe('a refresh', () => {
  it('is not stored after the deletion of a bucket that its entry joined meanwhile', () => {
    const app = createApp();
    prime(app);
    app.get('/a', { policy: 'cache-and-network' });
    app.get('/a', { bucket: 'late' });
    void app.manager.delete({ bucket: 'late' });
    app.backend.last.reply('from before');
    expect(app.manager.peek('/a')).toBeUndefined();
  });
});
