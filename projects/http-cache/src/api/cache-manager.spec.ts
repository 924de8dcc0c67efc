import { HttpHeaders, HttpRequest, HttpResponse } from '@angular/common/http';
import { CacheBucket, type CacheTarget, withInvalidation } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { fakeClock } from '../../test/time';

const counting = (config = {}) => createApp({ config, backend: new FakeBackend().count() });
const german = { 'Accept-Language': 'de' };

describe('CacheManager.delete', () => {
  const anonymous = new CacheBucket();
  const targets: Record<string, CacheTarget> = {
    'the URL as written': '/a?y=2&x=1',
    'the URL in another spelling': '/a?x=1&y=2#top',
    'a bucket name': { bucket: 'b' },
    'a named CacheBucket': new CacheBucket('b'),
    'an anonymous CacheBucket': anonymous,
    'a prefix': { prefix: '/a?' },
    'a global RegExp': /^\/a\?/g,
    'a predicate': (key) => key.includes('x=1'),
    'an array': ['/nothing', [{ bucket: ['c', 'b'] }]],
  };
  for (const [name, target] of Object.entries(targets)) {
    it(`by ${name} takes every variant and flight at once, and nothing else`, async () => {
      const { get, backend, manager } = counting();
      const ask = (headers?) => get('/a?y=2&x=1', { bucket: ['b', anonymous] }, headers);
      ask();
      get('/a', { bucket: new CacheBucket() });
      backend.respond = undefined;
      const early = ask(german);
      const earlyCall = backend.last;

      void manager.delete(target);
      backend.count();
      expect([ask().bodies, ask(german).bodies, get('/a').bodies]).toEqual([[4], [5], [2]]);
      earlyCall.reply('old');
      expect([early.bodies, ask(german).bodies]).toEqual([['old'], [5]]);
    });
  }

  it('reaches every scope, and a bucket that only a later reader named', () => {
    let user = 'a';
    const { get, manager } = counting({ scope: () => user });
    get('/a');
    get('/a', { bucket: 'late' });
    user = 'b';
    void manager.delete({ bucket: 'late' });
    expect(manager.stats().entries).toBe(0);
  });

  it("sends the next request past the browser's cache, and no other", () => {
    const { get, backend, manager } = counting();
    get('/a', { bucket: 'b' });
    void manager.delete({ bucket: 'b' });
    get('/a');
    get('/other');
    get('/other', { policy: 'network-only' });
    expect(backend.calls.map((call) => call.request.cache)).toEqual([
      undefined!,
      'no-cache',
      undefined!,
      'no-cache',
    ]);
  });

  it('takes a bare string as a key, with a warning if it names a bucket', () => {
    const warn = spyOn(console, 'warn');
    const { get, manager } = counting();
    get('/a', { bucket: 'todos' });
    void manager.delete('todos');
    expect(manager.stats().entries).toBe(1);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('delete({ bucket: "todos" })'));
  });

  it('gives the same warning for an array, and for the target of a write', () => {
    const warn = spyOn(console, 'warn');
    const { get, http, manager } = counting();
    get('/a', { bucket: 'todos' });
    void manager.delete(['/b', 'todos']);
    http.post('/b', null, { context: withInvalidation('todos') }).subscribe();
    expect(warn.calls.allArgs().flat()).toEqual(Array(2).fill(jasmine.stringContaining('NHC105')));
  });

  it('warns where an earlier interceptor has put a base before the URL', () => {
    const warn = spyOn(console, 'warn');
    const { get, manager } = counting();
    get('https://api.example/todos');
    get('/users/todos');
    void manager.delete('/users');
    void manager.delete('/todos');
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('"https://api.example/todos"'));
  });

  it('refuses what is no target', () => {
    for (const target of [undefined, null, {}, { bucket: undefined }, true]) {
      expect(() => counting().manager.delete(target as never)).toThrowError(/NHC103/);
    }
  });
});

describe('CacheManager reads', () => {
  it('the later of two variants from one millisecond', () => {
    fakeClock();
    const { get, manager } = counting();
    get('/a', {}, german);
    get('/a');
    expect(manager.peek('/a')?.body).toBe(2);
  });

  it('the newest fresh variant of the current scope, with its own body', async () => {
    const clock = fakeClock();
    let user = 'a';
    const { get, backend, manager } = counting({ scope: () => user, ttl: 10 });
    backend.respond = (call) => call.reply([backend.calls.length]);
    get('/a');
    get('/a', {}, german);
    manager.peek<number[]>('/a')!.body!.push(0);
    expect([(await manager.get('/a'))?.body, await manager.keys()]).toEqual([[2], ['/a']]);
    user = 'b';
    expect([await manager.has('/a'), await manager.keys()]).toEqual([false, []]);
    user = 'a';
    clock.advance(10);
    expect([manager.peek('/a'), await manager.keys()]).toEqual([undefined, []]);
  });
});

describe('CacheManager.set', () => {
  it('seeds a plain GET, a key, or the given request', () => {
    const { get, manager } = counting();
    const body = { id: 1 };
    void manager.set('/a?y=1&x=1', body);
    body.id++;
    void manager.set('name', new HttpResponse({ body: 'named', status: 201 }));
    const request = new HttpRequest('GET', '/b', { headers: new HttpHeaders(german) });
    void manager.set('/b', 'deutsch', { request });
    expect(get('/a?x=1&y=1').bodies).toEqual([{ id: 1 }]);
    expect(get('/any', { key: 'name' }).responses[0].status).toBe(201);
    expect([get('/b', {}, german).bodies, get('/b').bodies]).toEqual([['deutsch'], [1]]);
  });

  it('replaces the newest variant under its identity, and drops the others', () => {
    const { get, manager } = counting();
    get('/a');
    get('/a', { bucket: 'b', version: 2 }, german);
    void manager.set('/a', 'mine');
    expect([get('/a', { version: 2 }, german).bodies, get('/a').bodies]).toEqual([['mine'], [3]]);
    void manager.delete({ bucket: 'b' });
    expect(manager.stats().entries).toBe(1);
  });

  it('is not overwritten by a reply that was on its way', () => {
    const { get, backend, manager } = createApp();
    get('/a');
    void manager.set('/a', 'mine');
    backend.last.reply('old');
    expect(get('/a').bodies).toEqual(['mine']);
  });
});

describe('CacheManager tells', () => {
  it('all that happens, and the changes to a target', () => {
    const { get, backend, manager, events } = createApp({ config: { maxEntries: 1 } });
    const changes: string[] = [];
    manager.changes({ bucket: 'b' }).subscribe(({ type, key }) => changes.push(`${type} ${key}`));
    get('/a', { bucket: 'b' });
    get('/a');
    backend.last.reply(1);
    get('/a');
    void manager.set('/a', 2);
    void manager.delete('/a');
    void manager.set('/b', 3);
    void manager.set('/c', 4);
    expect(events.map((event) => event.type).join(' ')).toBe(
      'miss shared set hit set delete set evict set',
    );
    expect(changes).toEqual(['set /a', 'set /a', 'delete /a']);
  });

  it('of a delete only once it is complete, so that a listener may ask again', () => {
    const { get, manager } = counting();
    get('/a', { bucket: 'b' });
    get('/b', { bucket: 'b' });
    const seen: unknown[] = [];
    manager.changes('/a').subscribe(() => seen.push(...get('/b').bodies));
    void manager.delete({ bucket: 'b' });
    expect(seen).toEqual([3]);
  });
});
