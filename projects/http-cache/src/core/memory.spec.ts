import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { fakeClock } from '../../test/time';

const counting = (config = {}) => createApp({ config, backend: new FakeBackend().count() });

describe('memory', () => {
  it('puts the least recently used entry out first', async () => {
    const { get, manager } = counting({ maxEntries: 2 });
    for (const url of ['/a', '/b', '/a', '/c']) get(url);
    expect((await manager.keys()).sort()).toEqual(['/a', '/c']);
    expect(manager.stats()).toEqual(
      jasmine.objectContaining({ hits: 1, misses: 3, evictions: 1, entries: 2 }),
    );
  });

  it('bounds its bytes, and does not let one large body push out the rest', async () => {
    const { get, manager, backend } = counting({ maxBytes: 10_000 });
    backend.respond = (call) => call.reply({ text: 'x'.repeat(Number(call.request.url.slice(1))) });
    for (const url of ['/4000', '/4001', '/4002']) get(url);
    expect(get('/20000').bodies.length).toBe(1);
    expect(await manager.keys()).toEqual(['/4001', '/4002']);
    await manager.clear();
    expect(manager.stats().bytes).toBe(0);
  });
});

describe('an entry', () => {
  it('is fresh for an hour by default', () => {
    const clock = fakeClock();
    const { get } = counting();
    get('/a');
    clock.advance(3_599_999);
    expect(get('/a').bodies).toEqual([1]);
    clock.advance(1);
    expect(get('/a').bodies).toEqual([2]);
  });

  it("is fresh for the shorter of its writer's and its reader's ttl", () => {
    const clock = fakeClock();
    const { get } = counting({ ttl: 1 });
    get('/a', { ttl: 100 });
    get('/b', { ttl: Infinity });
    clock.advance(100);
    expect(get('/a', { ttl: 1000 }).bodies).toEqual([3]);
    expect(get('/b').bodies).toEqual([2]);
    expect(get('/b', { ttl: 100 }).bodies).toEqual([4]);
  });

  it('ends when it has been idle', () => {
    const clock = fakeClock();
    const { get } = counting();
    const bodies = [0, 9, 9, 10].map(
      (wait) => (clock.advance(wait), get('/a', { idle: 10 }).bodies[0]),
    );
    expect(bodies).toEqual([1, 1, 1, 2]);
  });

  it('is stale when dated in the future', () => {
    const clock = fakeClock();
    const { get } = counting();
    get('/a');
    clock.advance(-1);
    expect(get('/a').bodies).toEqual([2]);
  });
});
