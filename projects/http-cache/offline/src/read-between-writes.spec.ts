import type { HttpInterceptorFn } from '@angular/common/http';
import { signal } from '@angular/core';
import { type CacheOptions, withCache, withHttpSemantics, withRevalidation } from 'ngx-http-cache';
import { type OutboxOptions, viaOutbox, withOutbox } from 'ngx-http-cache/offline';
import { catchError, EMPTY } from 'rxjs';
import { createApp } from '../../test/app';
import { NEVER, Origin, type Tab, type TabOptions } from '../../test/outbox';
import { passTime, pause, timerCount, until } from '../../test/time';
import { watch } from '../../test/watch';

describe('a read that crosses a write with the option optimistic', () => {
  const optimistic: OutboxOptions['optimistic'] = ({ body }) => ({
    target: '/list',
    update: (list) => [...list, body],
  });
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.holdRequests();
  });

  const reads = () => origin.backend.calls.filter(({ request }) => request.method === 'GET');
  async function next(method: string) {
    const find = () => origin.backend.open.find(({ request }) => request.method === method);
    await until(find);
    return find()!;
  }
  const startWrite = (tab: Tab, body = 'a') => (tab.start(body), next('POST'));
  async function deliver(tab: Tab) {
    origin.accept(await next('POST'));
    await until(() => !tab.pending().length);
  }

  /** The read and the write are both on the network. */
  async function cross(options?: TabOptions, cache: CacheOptions = { policy: 'network-first' }) {
    const tab = origin.open({ outbox: { optimistic }, ...options });
    const reader = tab.get('/list', cache);
    const read = await next('GET');
    return { tab, reader, read, write: await startWrite(tab) };
  }

  /** The first reply has the write, and the read is on the network again. */
  async function repeat(options?: TabOptions) {
    const { tab, reader, read } = await cross(options);
    read.reply(['old', 'a']);
    await deliver(tab);
    return { tab, reader, again: await next('GET') };
  }

  it('asks again after a delivery that its reply may have in it', async () => {
    const { reader, again } = await repeat();
    expect(reader.bodies).toEqual([]);
    again.reply(['old', 'saved']);
    expect(reader.bodies).toEqual([['old', 'saved']]);
  });

  it('shows a write that begins during the repeat once, and asks no third time', async () => {
    const { tab, reader, again } = await repeat();
    await startWrite(tab, 'b');
    again.reply(['old', 'a', 'b']);
    await deliver(tab);
    await until(() => reader.isComplete);
    expect([reader.bodies, reads().length]).toEqual([[['old', 'a', 'b']], 2]);
  });

  it('knows its target by a bucket that another reader gave the entry', async () => {
    const byBucket = (write) => ({ ...optimistic(write)!, target: { bucket: 'lists' } });
    const tab = origin.open({ outbox: { optimistic: byBucket } });
    await tab.manager.set('/list', ['old'], { bucket: 'lists' });
    await startWrite(tab);
    const reader = tab.get('/list', { policy: 'network-only' });
    await pause();
    expect(reads()).toEqual([]);
    await deliver(tab);
    (await next('GET')).reply(['old', 'a']);
    expect(reader.bodies).toEqual([['old', 'a']]);
  });

  it('leaves no timer behind if it is cancelled while it waits', async () => {
    const { reader, read } = await cross();
    const before = timerCount();
    read.reply(['old']);
    expect(timerCount()).toBeGreaterThan(before);
    reader.leave();
    await until(() => timerCount() <= before);
  });

  for (const status of [401, 404]) {
    it(`fails, and keeps no entry, if the repeat gets a ${status}`, async () => {
      const { tab, reader, again } = await repeat({ features: [withRevalidation()] });
      again.fail(status);
      expect(reader.error).toEqual(jasmine.objectContaining({ status }));
      expect(await tab.manager.get('/list')).toBeUndefined();
      // An outdated entry is hidden from `get`, and would still answer offline.
      origin.goOffline();
      const later = tab.get('/list', { policy: 'network-first' });
      await until(() => later.error || later.isComplete);
      expect(later.bodies).toEqual([]);
    });
  }

  describe('keeps its first reply', () => {
    it('if the write is not delivered', async () => {
      const { reader, read, write } = await cross();
      read.reply(['old']);
      write.fail();
      await until(() => reader.isComplete);
      expect([reader.bodies, reads().length]).toEqual([[['old', 'a']], 1]);
    });

    for (const status of [0, 429, 500]) {
      it(`if the repeat gets a ${status}`, async () => {
        const { reader, again } = await repeat();
        again.fail(status);
        expect([reader.bodies, reader.isComplete]).toEqual([[['old', 'a']], true]);
      });
    }

    it('if the repeat takes ten seconds', async () => {
      const { reader } = await repeat();
      passTime(9000);
      expect(reader.bodies).toEqual([]);
      passTime(1000);
      expect([reader.bodies, origin.backend.open]).toEqual([[['old', 'a']], []]);
    });

    it('if an interceptor swallows the error of the repeat', async () => {
      const swallow: HttpInterceptorFn = (request, next) =>
        next(request).pipe(catchError(() => EMPTY));
      const { reader, again } = await repeat({ after: [swallow] });
      again.fail();
      expect(reader.bodies).toEqual([['old', 'a']]);
    });

    it('if an interceptor throws on the repeat', async () => {
      let hasToken = true;
      const authorize: HttpInterceptorFn = (request, next) => {
        if (!hasToken) throw new Error('No token');
        return next(request);
      };
      const { tab, reader, read } = await cross({ after: [authorize] });
      await deliver(tab);
      hasToken = false;
      read.reply(['old', 'a']);
      await until(() => reader.isComplete);
      expect(reader.bodies).toEqual([['old', 'a']]);
    });

    it("before the caller's timeout runs out", async () => {
      const tab = origin.open({ outbox: { optimistic } });
      const options = { context: withCache(), observe: 'response', timeout: 1000 } as const;
      const reader = watch(tab.http.get('/list', options));
      const read = await next('GET');
      await startWrite(tab);
      read.reply(['old']);
      passTime(1000);
      expect([reader.bodies, reader.error]).toEqual([[['old', 'a']], undefined]);
    });

    it('if another user has signed in, whose data the repeat would bring', async () => {
      const user = signal('ann');
      const { tab, reader, read } = await cross({ config: { scope: user } });
      await deliver(tab);
      user.set('bob');
      read.reply(['of ann', 'a']);
      await until(() => reader.isComplete);
      expect([reader.bodies, reads().length]).toEqual([[['of ann', 'a']], 1]);
    });
  });

  for (const isOutboxFirst of [true, false]) {
    describe(`with withOutbox ${isOutboxFirst ? 'before' : 'after'} withHttpSemantics`, () => {
      const tagged = (ETag: string, status = 200) => ({
        status,
        headers: { ETag, 'Cache-Control': 'no-cache' },
      });

      async function crossConditionally() {
        const features = [withOutbox({ retryDelay: NEVER, optimistic }), withHttpSemantics()];
        const app = createApp({
          backend: origin.backend,
          config: { namespace: origin.namespace },
          features: [...(isOutboxFirst ? features : features.reverse()), withRevalidation()],
        });
        app.get('/list');
        (await next('GET')).reply(['old'], tagged('"1"'));
        const reader = app.get('/list');
        const read = await next('GET');
        app.http.post('/todos', 'a', { context: viaOutbox() }).subscribe();
        return { reader, read, write: await next('POST') };
      }

      it('asks again after a 304', async () => {
        const { reader, read, write } = await crossConditionally();
        read.reply(null, tagged('"1"', 304));
        origin.accept(write);
        (await next('GET')).reply(['old', 'a'], tagged('"2"'));
        expect(reader.bodies).toEqual([['old', 'a']]);
      });

      it('takes a 304 for the answer to the repeat', async () => {
        const { reader, read, write } = await crossConditionally();
        read.reply(['old', 'passing'], tagged('"2"'));
        origin.accept(write);
        (await next('GET')).reply(null, tagged('"1"', 304));
        expect(reader.bodies).toEqual([['old']]);
      });
    });
  }
});
