import { HttpResponse } from '@angular/common/http';
import { cacheInfo } from 'ngx-http-cache';
import { createApp } from '../../test/app';

/** What the caller, one who shares its flight, and a later hit are given. */
function copiesOf<T>(body: T) {
  const { get, backend } = createApp();
  const callers = [get('/a'), get('/a')];
  backend.last.reply(body);
  return [...callers, get('/a')].map((caller) => caller.bodies[0] as T);
}

describe('each caller', () => {
  it('gets a real response, which keeps its info through a clone', () => {
    const { get, backend } = createApp();
    get('/a?b=1&a=2', {}, { 'X-Own': '1' });
    const { request } = backend.last;
    expect([request.urlWithParams, request.headers.keys()]).toEqual(['/a?b=1&a=2', ['X-Own']]);
    backend.last.reply(null, { status: 204, headers: { ETag: '"x"' } });

    const [hit] = get('/a?b=1&a=2').responses;
    expect(hit).toBeInstanceOf(HttpResponse);
    expect([hit.status, hit.body, hit.url, hit.headers.get('etag')]).toEqual([
      204,
      null,
      '/a?b=1&a=2',
      '"x"',
    ]);
    expect(cacheInfo(hit.clone({ body: 1 }))).toEqual(cacheInfo(hit));
  });

  it('may change its body, and nobody else sees it', () => {
    const { get, backend } = createApp();
    const original = Object.freeze({ list: [{ id: 1 }] });
    const callers = [get('/a'), get('/a')];
    backend.last.reply(original);
    for (const { bodies } of [...callers, get('/a'), get('/a')]) {
      expect([bodies[0], Object.isFrozen(bodies[0])]).toEqual([{ list: [{ id: 1 }] }, false]);
      (bodies[0] as typeof original).list[0].id++;
      original.list[0].id++;
    }
  });

  it('has a large body to itself too, though that is copied once less', () => {
    const { get, backend } = createApp();
    const body = { text: 'x'.repeat(2e6), changes: 0 };
    const callers = [get('/a'), get('/a')];
    backend.last.reply(body);
    const bodies = () => [...callers, get('/a')].map(({ bodies }) => bodies[0] as typeof body);
    expect(bodies()[0] === body).toBeTrue();
    expect(bodies().map((own) => own.changes++)).toEqual([0, 0, 0]);
    expect(bodies().map((own) => own.changes)).toEqual([1, 1, 0]);
  });

  it('shares one body under copy: false', () => {
    const { get, backend } = createApp();
    const body = {};
    get('/a', { copy: false });
    backend.last.reply(body);
    expect(get('/a', { copy: false }).bodies[0]).toBe(body);
  });

  it('gets its own dates, collections, bytes and instances', () => {
    class Money {
      constructor(readonly cents: number[]) {}
    }
    const body = {
      at: new Date(5),
      map: new Map([['a', { b: 1 }]]),
      set: new Set([{ c: 1 }]),
      buffer: Uint8Array.of(1).buffer,
      view: Uint8Array.of(2),
      money: new Money([1]),
      bare: Object.assign(Object.create(null), { a: {} }),
    };
    const [first, ...others] = copiesOf(body);
    for (const other of others) {
      expect(other).toEqual(body);
      for (const name in body) expect(other[name]).withContext(name).not.toBe(first[name]);
      expect(other.map.get('a')).not.toBe(first.map.get('a'));
      expect(other.money.cents).not.toBe(first.money.cents);
    }
  });

  it('gets a member named __proto__ as a member', () => {
    const json = '{"__proto__":{"isAdmin":true},"a":[{"__proto__":1}]}';
    for (const copy of copiesOf(JSON.parse(json))) {
      expect([JSON.stringify(copy), copy.isAdmin]).toEqual([json, undefined]);
    }
  });

  it('gets a body of great depth', () => {
    let body: unknown[] = [];
    for (let depth = 0; depth < 100_000; depth++) body = [body];
    const depths = copiesOf(body).map((copy) => {
      let depth = 0;
      for (let level = copy; level.length; level = level[0] as unknown[]) depth++;
      return copy === body ? 'not copied' : depth;
    });
    expect(depths).toEqual([100_000, 100_000, 100_000]);
  });

  it('gets a body with cycles', () => {
    const parent = { children: [] as object[] };
    parent.children.push({ parent }, { parent });
    for (const copy of copiesOf(parent)) {
      expect(copy).not.toBe(parent);
      expect(copy.children.map((child) => child['parent'] === copy)).toEqual([true, true]);
    }
  });
});
