import { codeOf, Origin, outcomesOf } from '../../test/outbox';
import { until } from '../../test/time';

describe('discarding a write', () => {
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  it('removes a queued write for good, and lets the next one go', async () => {
    origin.answerWith(503);
    const tab = origin.open();
    const outcomes = outcomesOf(await tab.write('a'));
    await tab.write('b');
    origin.goOnline();
    await tab.outbox.discard(tab.outbox.pending()[0].id);
    expect(outcomes).toEqual(['dropped', 'complete']);

    await until(() => tab.results.length === 2);
    expect(tab.results.map(({ type }) => type)).toEqual(['discarded', 'delivered']);
    expect(origin.appliedBodies).toEqual(['b']);
  });

  it('aborts the attempt under way, and fails the callers who were waiting', async () => {
    origin.holdRequests();
    const tab = origin.open();
    const callers = [tab.start('a'), tab.start('b')];
    const call = await origin.nextCall();
    await until(() => tab.pending().length === 2);
    for (const { id } of [...tab.outbox.pending()].reverse()) await tab.outbox.discard(id);
    await tab.outbox.flush();

    expect(call.isAborted).toBeTrue();
    expect(callers.map(({ error }) => codeOf(error))).toEqual([466, 466]);
    expect(await origin.records()).toEqual([]);
  });

  it('frees the queue from a replay that hangs in another tab', async () => {
    origin.goOffline();
    const sending = origin.open();
    await sending.write('a');
    await sending.write('b');
    await sending.manager.set('/todos', 'from before the write');
    origin.holdRequests();
    void sending.outbox.flush();
    await origin.nextCall();

    const other = origin.open();
    await until(() => other.pending().length);
    await other.outbox.discard(other.outbox.pending()[0].id);
    await until(() => origin.backend.last.request.body === 'b');
    // The write may have arrived all the same.
    expect(sending.manager.peek('/todos')).toBeUndefined();
  });

  it('frees the queue from a beforeReplay that hangs', async () => {
    const beforeReplay = jasmine
      .createSpy()
      .and.callFake((request) => (request.body === 'a' ? new Promise(() => undefined) : request));
    const tab = origin.open({ outbox: { beforeReplay } });
    tab.start('a');
    await until(() => beforeReplay.calls.any());
    await tab.outbox.discard(tab.outbox.pending()[0].id);
    expect((await tab.write('b')).bodies).toEqual([{ id: 1 }]);
  });

  it('ignores an unknown id, as retry does', async () => {
    const { outbox } = origin.open();
    await expectAsync(Promise.all([outbox.discard('x'), outbox.retry('x')])).toBeResolved();
  });
});
