import { HttpErrorResponse, HttpEventType } from '@angular/common/http';
import { ɵOUTBOX as OUTBOX } from 'ngx-http-cache';
import { viaOutbox } from 'ngx-http-cache/offline';
import { answered, codeOf, Origin, outcomesOf } from '../../test/outbox';
import { passTime, until } from '../../test/time';

describe('the outbox', () => {
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  describe('online', () => {
    it('commits a write, and that it is under way, with strict durability before it is sent', async () => {
      const transaction = spyOn(IDBDatabase.prototype, 'transaction').and.callThrough();
      origin.holdRequests();
      origin.open().start('a');
      await origin.nextCall();

      const writing = transaction.calls.allArgs().filter(([, mode]) => mode === 'readwrite');
      expect(writing.map(([, , options]) => options?.durability)).toEqual(['strict', 'strict']);
      expect(await origin.records()).toHaveSize(1);
    });

    it('gives the caller the real response, and removes the write', async () => {
      const tab = origin.open();
      const caller = await tab.write({ title: 'a' });
      expect(caller.bodies).toEqual([{ id: 1 }]);
      expect(caller.sources).toEqual(['network']);
      expect(tab.pending()).toEqual([]);

      await tab.outbox.flush();
      expect(await origin.records()).toEqual([]);
      expect(tab.results.map(({ type }) => type)).toEqual(['delivered']);
    });

    it('passes progress events on', async () => {
      origin.holdRequests();
      const types: HttpEventType[] = [];
      origin
        .open()
        .http.post('/todos', 'a', { context: viaOutbox(), observe: 'events', reportProgress: true })
        .subscribe(({ type }) => types.push(type));
      const call = await origin.nextCall();
      call.subscriber.next({ type: HttpEventType.UploadProgress, loaded: 1 });
      origin.accept(call);
      await until(() => types.length === 3);
      const { Sent, UploadProgress, Response } = HttpEventType;
      expect(types).toEqual([Sent, UploadProgress, Response]);
    });

    it('sends one at a time, in the order of the calls, whatever storing each takes', async () => {
      origin.holdRequests();
      const tab = origin.open();
      const callers = [new Blob([new Uint8Array(3_000_000)]), 'b', 'c'].map((b) => tab.start(b));
      await until(() => tab.pending().length === 3);
      for (const caller of callers) {
        const call = await origin.nextCall();
        expect(origin.backend.open).toHaveSize(1);
        origin.accept(call);
        await answered(caller);
      }
      expect(callers.map(({ bodies }) => bodies)).toEqual([[{ id: 1 }], [{ id: 2 }], [{ id: 3 }]]);
    });

    it('delivers a write whose caller leaves, before or during its attempt', async () => {
      origin.holdRequests();
      const tab = origin.open();
      const first = tab.start('a');
      tab.start('b').leave();
      const call = await origin.nextCall();
      first.leave();
      origin.goOnline();
      origin.accept(call);
      await tab.outbox.flush();
      expect(origin.appliedBodies).toEqual(['a', 'b']);
    });

    it('takes a 2xx whose body does not parse for a delivery', async () => {
      origin.backend.respond = (call) =>
        call.subscriber.error(new HttpErrorResponse({ status: 200 }));
      const tab = origin.open();
      expect((await tab.write('a')).error).toEqual(jasmine.objectContaining({ status: 200 }));
      expect(tab.results.map(({ type }) => type)).toEqual(['delivered']);
      expect([...tab.pending(), ...tab.failed()]).toEqual([]);
    });

    it('answers 202 behind an attempt that stalls, but not to its own caller', async () => {
      origin.holdRequests();
      const tab = origin.open();
      const [first, second] = [tab.start('a'), tab.start('b')];
      await origin.nextCall();
      await until(() => tab.pending().length === 2);
      await origin.records();
      passTime(10_000);
      expect(second.sources).toEqual(['queued']);
      expect(first.sources).toEqual([]);
    });
  });

  describe('offline', () => {
    for (const status of [0, 504]) {
      it(`answers 202 on status ${status}, and counts no attempt`, async () => {
        origin.answerWith(status);
        const tab = origin.open({ outbox: { maxAttempts: 1 } });
        const caller = await tab.write({ title: 'a' }, { params: { list: '7' } });
        await tab.outbox.flush();

        expect(caller.responses[0].status).toBe(202);
        expect(caller.sources).toEqual(['queued']);
        expect(tab.outbox.pending()).toEqual([
          jasmine.objectContaining({
            method: 'POST',
            url: '/todos?list=7',
            body: { title: 'a' },
            attempts: 0,
          }),
        ]);
      });
    }

    it('lets no new write overtake a queued one', async () => {
      origin.goOffline();
      const tab = origin.open();
      await tab.write('a');
      origin.goOnline();
      expect((await tab.write('b')).sources).toEqual(['queued']);
      await tab.outbox.flush();
      expect(origin.appliedBodies).toEqual(['a', 'b']);
    });

    it('drains at start-up, whatever the cache was told meanwhile', async () => {
      origin.goOffline();
      const tab = origin.open({ config: { version: 1 } });
      for (const body of 'abcdefghijkl') await tab.write(body);
      await tab.manager.clear();
      tab.destroy();

      origin.goOnline();
      origin.open({ config: { version: 2 } });
      await until(() => origin.applied.length === 12);
      expect(origin.appliedBodies).toEqual([...'abcdefghijkl']);
    });

    it('drains on reconnect', async () => {
      origin.goOffline();
      const outcomes = outcomesOf(await origin.open().write('a'));
      origin.goOnline();
      dispatchEvent(new Event('online'));
      await until(() => outcomes.length);
      expect(outcomes).toEqual(['delivered', 'complete']);
    });

    it('does not miss a reconnect that comes while an attempt is failing', async () => {
      origin.holdRequests();
      const caller = origin.open().start('a');
      const call = await origin.nextCall();
      origin.goOnline();
      dispatchEvent(new Event('online'));
      call.fail();
      expect((await answered(caller)).bodies).toEqual([{ id: 1 }]);
    });

    it('drains on a timer, without limit on offline attempts', async () => {
      origin.goOffline();
      await origin.open({ outbox: { retryDelay: 2, maxAttempts: 2 } }).write('a');
      origin.keepTimePassing();
      await until(() => origin.backend.calls.length > 4);
      origin.goOnline();
      await until(() => origin.applied.length);
      expect(origin.appliedBodies).toEqual(['a']);
    });

    it('keeps a write whose app is destroyed during the attempt', async () => {
      origin.holdRequests();
      const tab = origin.open();
      const caller = tab.start('a');
      await origin.nextCall();
      tab.destroy();
      expect(caller.sources).toEqual(['queued']);

      origin.goOnline();
      await origin.open().outbox.flush();
      expect(origin.appliedBodies).toEqual(['a']);
    });

    it('refuses a write when it is full, and evicts nothing', async () => {
      origin.goOffline();
      const outbox = { maxEntries: 2 };
      const tab = origin.open({ outbox });
      const callers = await Promise.all([...'abc'].map((body) => tab.write(body)));
      expect(callers.map(({ error }) => codeOf(error))).toEqual([undefined, undefined, 461]);
      tab.destroy();

      const reloaded = origin.open({ outbox });
      expect(codeOf((await reloaded.write('d')).error)).toBe(461);
      expect(reloaded.pending()).toEqual(['a', 'b']);
    });
  });

  it('is there for the devtools', () => {
    const { injector, outbox } = origin.open();
    expect(injector.get(OUTBOX)).toBe(outbox);
  });
});
