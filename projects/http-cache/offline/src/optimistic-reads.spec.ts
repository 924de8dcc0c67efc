import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { withLocalStorage, withRevalidation } from 'ngx-http-cache';
import type { OutboxOptions } from 'ngx-http-cache/offline';
import { cachedResource } from 'ngx-http-cache/resource';
import type { Call } from '../../test/backend';
import { occupy, Origin, type TabOptions } from '../../test/outbox';
import { messagesDelivered, passTime, pause, until } from '../../test/time';
import { Queue } from './queue/queue';

describe('the option optimistic', () => {
  const optimistic: OutboxOptions['optimistic'] = ({ url, body }) =>
    url === '/todos' ? { target: '/list', update: (list) => [...list, body] } : undefined;
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  function open({ outbox, ...options }: TabOptions = {}) {
    const tab = origin.open({ ...options, outbox: { optimistic, ...outbox } });
    void tab.manager.set('/list', ['old']);
    return tab;
  }

  it('shows pending writes in order, in every tab', async () => {
    const [tab, other] = [open(), open()];
    await tab.write('a');
    await tab.write('unshown', { url: '/log' });
    await tab.write('b');
    expect(await tab.body('/list')).toEqual(['old', 'a', 'b']);
    await until(() => other.pending().length === 3);
    expect(await other.body('/list')).toEqual(['old', 'a', 'b']);
  });

  it('shows them from the first read after a reload, and persists nothing of it', async () => {
    const options = { features: [withLocalStorage()], outbox: { optimistic } };
    const tab = open(options);
    await tab.write('new');
    await tab.storageSettled();
    tab.destroy();

    expect(await origin.open(options).body('/list')).toEqual(['old', 'new']);
    expect((await origin.open(options).manager.get('/list'))?.body).toEqual(['old', 'new']);
    const plain = origin.open({ features: options.features });
    expect(await plain.body('/list')).toEqual(['old']);
    await plain.manager.clear();
  });

  it('lets reads wait two seconds for a silent queue, and once only', async () => {
    const release = await occupy(origin.database);
    const tab = open();
    const read = tab.get('/list');
    await pause();
    expect(read.bodies).toEqual([]);
    passTime(2000);
    await until(() => read.bodies.length);
    expect(tab.get('/list').bodies).toEqual([['old']]);
    await release();
  });

  it('shows them to their own user only', async () => {
    const user = signal('a');
    await origin.queueEarlier({ config: { scope: user } }, ['of a']);
    user.set('b');
    const tab = open({ config: { scope: user } });
    expect(await tab.body('/list')).toEqual(['old']);
    user.set('a');
    void tab.manager.set('/list', []);
    expect(tab.get('/list').bodies).toEqual([['of a']]);
  });

  it('shows them to their own tenant only, in any language', async () => {
    const tab = open({ config: { vary: ['X-Tenant', 'Accept-Language'] } });
    await tab.write('of a', { headers: { 'X-Tenant': 'a', 'Accept-Language': 'en' } });
    origin.backend.respond = (call) => call.reply(['old']);
    const read = (tenant: string) =>
      tab.body('/list', {}, { 'X-Tenant': tenant, 'Accept-Language': 'de' });
    expect([await read('a'), await read('b')]).toEqual([['old', 'of a'], ['old']]);
  });

  it('shows them after clear(), which leaves the writes pending', async () => {
    const tab = open();
    await tab.write('a');
    await tab.manager.clear();
    await tab.manager.set('/list', ['old']);
    expect(await tab.body('/list')).toEqual(['old', 'a']);
  });

  it('takes back a write that fails or is discarded, and shows a retried one at its place', async () => {
    const tab = open();
    for (const body of 'abc') await tab.write(body);
    origin.backend.respond = (call) => call.fail(call.request.body === 'a' ? 422 : 0);
    await tab.outbox.flush();
    await tab.outbox.discard(tab.outbox.pending()[1].id);
    expect(await tab.body('/list')).toEqual(['old', 'b']);

    origin.goOffline();
    await tab.outbox.retry(tab.outbox.failed()[0].id);
    expect(await tab.body('/list')).toEqual(['old', 'a', 'b']);
  });

  it('shows only the newer of two writes that supersede each other', async () => {
    const tab = open({ outbox: { supersedes: () => true } });
    for (const body of 'ab') await tab.write(body);
    expect(tab.get('/list').bodies).toEqual([['old', 'b']]);
  });

  it("keeps the update in a view, after the delivery, until the server's version is there", async () => {
    await origin.queueEarlier({}, ['new']);
    const tab = open();
    const view = cachedResource(() => '/list', { injector: tab.injector });
    const shown = () => (TestBed.tick(), `${view.value()}`);
    await until(() => shown() === 'old,new');

    origin.backend.respond = (call) => call.request.method === 'POST' && origin.accept(call);
    await tab.outbox.flush();
    await until(() => {
      expect(shown()).toBe('old,new');
      passTime(50);
      return origin.backend.open.length;
    });
    origin.backend.open[0].reply(['old', 'saved']);
    await until(() => shown() !== 'old,new');
    expect(shown()).toBe('old,saved');
  });

  it('keeps the later updates offline after a delivery, with withRevalidation', async () => {
    const tab = open({ features: [withRevalidation()] });
    for (const body of 'ab') await tab.write(body);
    origin.backend.respond = (call) =>
      call.request.body === 'a' ? origin.accept(call) : call.fail();
    await tab.outbox.flush();
    expect(await tab.manager.has('/list')).toBeFalse();
    expect(await tab.body('/list')).toEqual(['old', 'b']);
  });

  describe('while the queue is being sent', () => {
    let list: unknown[];
    const reads = () => origin.backend.calls.filter(({ request }) => request.method === 'GET');

    /** The server applies each write as it arrives, and the spec gives the answer. */
    async function sendTwo() {
      const [tab, other] = [open(), open()];
      for (const body of 'ab') await tab.write(body);
      await other.outbox.flush();
      list = ['old'];
      origin.backend.respond = (call) =>
        call.request.method === 'GET' ? call.reply([...list]) : list.push(call.request.body);
      void tab.outbox.flush();
      origin.accept(await origin.nextCall());
      await until(() => list.length === 3 && other.pending().length === 1);
      return [tab, other];
    }

    it('shows no write twice, in any tab', async () => {
      const readers = (await sendTwo()).map((tab) => tab.get('/list'));
      await pause();
      origin.accept(await origin.nextCall());
      await until(() => readers.every(({ isComplete }) => isComplete));
      for (const { bodies } of readers) expect(bodies).toEqual([['old', 'a', 'b']]);
    });

    it('shows no write twice to a read that begins just before the queue is sent', async () => {
      const tab = open();
      await tab.write('a');
      list = ['old'];
      const held: Call[] = [];
      origin.backend.respond = (call) =>
        call.request.method === 'GET' ? held.push(call) : list.push(call.request.body);
      const reader = tab.get('/list', { policy: 'network-only' });
      void tab.outbox.flush();
      await until(() => list.length === 2);
      expect(held).toEqual([]);
      origin.accept(origin.backend.last);
      await until(() => held.length);
      held[0].reply([...list]);
      expect(reader.bodies).toEqual([['old', 'a']]);
    });

    it('shows no write twice in a view whose refresh has waited for the delivery', async () => {
      const tab = open();
      for (const body of 'ab') await tab.write(body);
      const view = cachedResource(() => '/list', { injector: tab.injector });
      const shown = () => (TestBed.tick(), `${view.value()}`);
      await until(() => shown() === 'old,a,b');
      // The view puts off its renewal, and so does not cut its next request short.
      await tab.outbox.discard(tab.outbox.pending()[0].id);
      await until(() => shown() === 'old,b');

      origin.holdRequests();
      void tab.outbox.flush();
      const write = await origin.nextCall();
      view.reload();
      origin.accept(write);
      const read = await origin.nextCall();
      expect([shown(), read.request.cache]).toEqual(['old,b', 'no-cache']);
      read.reply(['old', 'saved']);
      expect(shown()).toBe('old,saved');
    });

    it('ends an update as soon as another tab tells of its delivery', async () => {
      const [tab, other] = await sendTwo();
      spyOn(other.injector.get(Queue), 'sync').and.resolveTo();
      origin.accept(await origin.nextCall());
      await tab.outbox.flush();
      await messagesDelivered();
      await other.manager.set('/list', list);
      expect(await other.body('/list')).toEqual(['old', 'a', 'b']);
    });

    it('holds up only the reads of a target, and for two seconds at most', async () => {
      const [tab] = await sendTwo();
      const [reader] = ['/list', '/other'].map((url) => tab.get(url));
      await pause();
      expect(reads().map(({ request }) => request.url)).toEqual(['/other']);
      passTime(2000);
      await until(() => reader.isComplete);
      expect(reads().length).toBe(2);
    });
  });

  it('reports a hook that gives something else, and still delivers', async () => {
    origin.goOnline();
    const tab = open({ outbox: { optimistic: () => ({ target: '/list' }) as never } });
    expect((await tab.write('a')).bodies).toEqual([{ id: 1 }]);
    expect(tab.errorCodes()).toEqual([472]);
  });
});
