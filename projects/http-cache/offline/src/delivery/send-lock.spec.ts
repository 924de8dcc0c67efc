import type { HttpInterceptorFn } from '@angular/common/http';
import { set } from 'idb-keyval';
import { concatMap, Subject, take } from 'rxjs';
import { FakeBackend } from '../../../test/backend';
import { answered, Origin, outcomesOf, withoutWebLocks } from '../../../test/outbox';
import { fakeClock, freezePage, messagesDelivered, passTimeUntil, until } from '../../../test/time';
import { Queue } from '../queue/queue';

const markSecondTab: HttpInterceptorFn = (request, next) =>
  next(request.clone({ setHeaders: { 'X-Second-Tab': 'yes' } }));

for (const hasLocks of [true, false]) {
  describe(`the outbox in several tabs, ${hasLocks ? 'with' : 'without'} Web Locks`, () => {
    let origin: Origin;
    beforeEach(() => {
      origin = new Origin();
      if (hasLocks) return;
      withoutWebLocks();
      origin.keepTimePassing(); // A tab polls for the lease.
    });

    it('sends each write once, one at a time and in order', async () => {
      origin.goOffline();
      const tabs = [origin.open(), origin.open()];
      const bodies = [...'abcdefgh'];
      for (const [index, body] of bodies.entries()) await tabs[index % 2].write(body);
      await Promise.all(tabs.map(({ outbox }) => outbox.flush()));

      let mostAtOnce = 0;
      origin.backend.respond = (call) => {
        mostAtOnce = Math.max(mostAtOnce, origin.backend.open.length);
        // Late enough for a second sender to have read its write and sent it.
        void origin
          .records()
          .then(() => origin.records())
          .then(() => origin.accept(call));
      };
      await Promise.all(tabs.map(({ outbox }) => outbox.flush()));
      expect(origin.appliedBodies).toEqual(bodies);
      expect(mostAtOnce).toBe(1);
      for (const { results } of tabs)
        expect(results.map(({ write }) => write.body)).toEqual(bodies);
    });

    it('takes over from a tab that closes mid-send', async () => {
      origin.holdRequests();
      const tabs = [origin.open(), origin.open({ after: [markSecondTab] })];
      tabs[0].start('a');
      // Either tab may be the first to get the lock.
      const { request } = await origin.nextCall();
      const [closing, staying] = request.headers.has('X-Second-Tab') ? tabs.reverse() : tabs;
      await until(() => staying.pending().length);
      origin.goOnline();
      closing.destroy();
      if (hasLocks) origin.keepTimePassing();
      await until(() => staying.results.length);
      expect(origin.appliedBodies).toEqual(['a']);
    });

    for (const status of [201, 422]) {
      it(`gives a waiting caller the ${status} that another tab got`, async () => {
        origin.holdRequests();
        const sending = origin.open();
        sending.start('a');
        const call = await origin.nextCall();
        const waiting = origin.open({ backend: new FakeBackend() });
        const caller = waiting.start('b');
        await until(() => sending.pending().length === 2);
        origin.answerWith(status, { Location: '/todos/2' });
        origin.accept(call);

        await answered(caller);
        const reply = (caller.responses[0] ?? caller.error) as (typeof caller.responses)[0];
        expect([reply.status, reply.headers.get('Location')]).toEqual([status, '/todos/2']);
        await waiting.outbox.flush();
        expect(await origin.records()).toEqual([]);
      });
    }
  });
}

describe('the outbox in several tabs', () => {
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  it('uses a lease where a lock is refused, and waits out that of a dead tab', async () => {
    spyOn(navigator.locks, 'request').and.rejectWith(new DOMException('', 'SecurityError'));
    const clock = fakeClock();
    origin.keepTimePassing({ movesDate: false });
    await origin.raw((store) => set('lease', { holder: 'dead', until: Date.now() + 5000 }, store));
    const get = spyOn(IDBObjectStore.prototype, 'get').and.callThrough();
    const caller = origin.open().start('a');
    await until(() => get.calls.allArgs().filter(([key]) => key === 'lease').length > 1);
    expect(origin.applied).toEqual([]);

    clock.advance(5000);
    expect((await answered(caller)).bodies).toEqual([{ id: 1 }]);
  });

  it('takes the lock from a halted tab within 30 seconds', async () => {
    await new Promise((granted) => {
      const name = JSON.stringify([origin.database, null]);
      navigator.locks.request(name, () => new Promise(() => granted(0))).catch(() => undefined);
    });
    const tab = origin.open();
    tab.start('a');
    await until(() => tab.pending().length);
    const time = await passTimeUntil(async () => (await origin.records(), origin.applied.length));
    expect(time).toBeLessThan(30_000);
  });

  it('sends nothing after a freeze that another tab has sent meanwhile', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    const token = new Subject<void>();
    const slowAuth: HttpInterceptorFn = (request, next) =>
      token.pipe(
        take(1),
        concatMap(() => next(request)),
      );
    origin.goOffline();
    const writer = origin.open();
    for (const body of 'ab') await writer.write(body);
    writer.destroy();

    origin.goOnline();
    const sleeper = origin.open({ before: [slowAuth] });
    await until(() => token.observed);
    const resume = freezePage();
    await origin.open().outbox.flush();
    token.next();
    resume();
    await sleeper.outbox.flush();
    expect(origin.appliedBodies).toEqual(['a', 'b']);
    expect(sleeper.results.map(({ type }) => type)).toEqual(['delivered', 'delivered']);
  });

  it('does not fail a write, on waking, that another tab is sending', async () => {
    origin.holdRequests();
    const sleeper = origin.open();
    sleeper.start('a').leave();
    const first = await origin.nextCall();
    const resume = freezePage();
    const other = origin.open();
    await until(() => origin.backend.open.length === 2);
    resume();
    first.fail(422);
    await until(async () => (await navigator.locks.query()).pending!.length);

    origin.accept(origin.backend.last);
    await Promise.all([sleeper.outbox.flush(), other.outbox.flush()]);
    expect(sleeper.results.map(({ type }) => type)).toEqual(['delivered']);
    expect(origin.backend.calls).toHaveSize(2);
  });

  it('does not repeat a write whose tab has halted on hearing of its delivery', async () => {
    origin.holdRequests();
    const [halting, other] = [origin.open(), origin.open()];
    // Once it has started, the other tab sends nothing until time passes.
    await other.outbox.flush();
    halting.start('a');
    const call = await origin.nextCall();
    await until(() => other.pending().length);
    // As in `alert('Saved')`, it does not get to remove the write.
    spyOn(halting.injector.get(Queue), 'sync').and.returnValue(new Promise(() => undefined));
    origin.goOnline();
    origin.accept(call);
    await until(() => halting.results.length);
    await messagesDelivered();
    freezePage()();

    await other.outbox.flush();
    expect([origin.appliedBodies, await origin.records()]).toEqual([['a'], []]);
    expect(other.results).toEqual([jasmine.objectContaining({ type: 'delivered' })]);
  });

  it('follows a discard in another tab', async () => {
    origin.goOffline();
    const [writer, other] = [origin.open(), origin.open()];
    const outcomes = outcomesOf(await writer.write('a'));
    await until(() => other.pending().length);
    await other.outbox.discard(other.outbox.pending()[0].id);
    await until(() => outcomes.length);
    expect(outcomes).toEqual(['dropped', 'complete']);
  });

  it('is not full when another tab has made room unheard', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    origin.goOffline();
    const sleeper = origin.open({ outbox: { maxEntries: 1 } });
    await sleeper.write('a');
    origin.goOnline();
    await origin.open().outbox.flush();
    expect((await sleeper.write('b')).bodies).toEqual([{ id: 2 }]);
  });

  it('catches up on what it slept through', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    origin.goOffline();
    const sleeper = origin.open();
    const outcomes = [outcomesOf(await sleeper.write('a')), outcomesOf(await sleeper.write('b'))];
    const other = origin.open();
    await other.outbox.flush();
    await other.outbox.discard(other.outbox.pending()[1].id);
    origin.goOnline();
    await other.outbox.flush();

    await sleeper.outbox.flush();
    expect(outcomes.map(([outcome]) => outcome)).toEqual(['delivered', 'dropped']);
    expect(origin.appliedBodies).toEqual(['a']);
  });
});
