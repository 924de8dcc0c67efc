import { signal } from '@angular/core';
import { withInvalidation } from 'ngx-http-cache';
import type { OutboxOptions } from 'ngx-http-cache/offline';
import { answered, Origin } from '../../../test/outbox';
import { until } from '../../../test/time';

describe('supersedes', () => {
  const outbox: OutboxOptions = { supersedes: (newer, older) => newer.url === older.url };
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  it('sends thirty autosaves as one, behind the other writes', async () => {
    const tab = origin.open({ outbox: { ...outbox, maxEntries: 2 } });
    await tab.write(0);
    await tab.write('other', { url: '/other' });
    for (let draft = 1; draft < 30; draft++) await tab.write(draft);
    expect(origin.backend.calls).toHaveSize(1);
    expect(tab.results.map(({ type }) => type)).toEqual(Array(29).fill('discarded'));
    expect(await origin.records()).toHaveSize(2);

    origin.goOnline();
    await tab.outbox.flush();
    expect(origin.appliedBodies).toEqual(['other', '29']);
  });

  it("leaves alone a write that is on another tab's network", async () => {
    origin.holdRequests();
    origin.open({ outbox }).start('a');
    const call = await origin.nextCall();
    const tab = origin.open({ outbox });
    const callers = [tab.start('b'), tab.start('c')];
    expect((await answered(callers[0])).sources).toEqual(['queued']);
    expect(tab.pending()).toEqual(['a', 'c']);

    origin.goOnline();
    origin.accept(call);
    await answered(callers[1]);
    expect(origin.appliedBodies).toEqual(['a', 'c']);
  });

  it('hands the targets on, which do not change meanwhile', async () => {
    await origin.queueEarlier({ outbox }, ['a', { context: withInvalidation('/a') }]);
    const tab = origin.open({ outbox });
    await tab.outbox.flush();
    await tab.manager.set('/a', 1);
    await tab.write('b');
    await tab.write('c');
    expect(await tab.manager.has('/a')).toBeTrue();
    tab.destroy();

    origin.goOnline();
    const reloaded = origin.open();
    void reloaded.manager.set('/a', 1);
    await reloaded.outbox.flush();
    expect(await reloaded.manager.has('/a')).toBeFalse();
  });

  it('remembers that the older write may have been applied, but is no repeat of it', async () => {
    const tab = origin.open({ outbox });
    await tab.manager.set('/a', 1);
    await tab.write('a', { context: withInvalidation('/a') });
    await tab.write('b');
    origin.answerWith(409);
    await tab.outbox.flush();
    expect(tab.failed()).toEqual(['b']);
    expect(await tab.manager.has('/a')).toBeFalse();
  });

  it('does not get around Retry-After', async () => {
    origin.answerWith(429, { 'Retry-After': '600' });
    const tab = origin.open({ outbox });
    for (const body of 'ab') await tab.write(body);
    expect([tab.pending(), origin.backend.calls.length]).toEqual([['b'], 1]);
  });

  it('keeps the older write if the newer cannot be stored', async () => {
    const tab = origin.open({ outbox });
    await tab.write('a');
    spyOn(IDBObjectStore.prototype, 'put').and.throwError(
      new DOMException('', 'QuotaExceededError'),
    );
    expect((await tab.write('b')).error).toEqual(jasmine.objectContaining({ code: 462 }));
    expect([tab.pending(), (await origin.records()).length]).toEqual([['a'], 1]);
  });

  it("is not asked about a failed write or another user's", async () => {
    const user = signal('a');
    const supersedes = jasmine.createSpy();
    const tab = origin.open({ config: { scope: user }, outbox: { supersedes } });
    await tab.write('of a');
    user.set('b');
    origin.answerWith(422);
    tab.start('failed').leave();
    await until(() => tab.failed().length);
    await tab.write('of b');
    expect(supersedes).not.toHaveBeenCalled();
  });

  it('is not asked about a write for another tenant', async () => {
    const tab = origin.open({ config: { vary: ['X-Tenant'] }, outbox });
    await tab.write('for none');
    await tab.write('old for a', { headers: { 'X-Tenant': 'a' } });
    await tab.write('for b', { headers: { 'X-Tenant': 'b' } });
    await tab.write('new for a', { headers: { 'x-tenant': 'a' } });
    expect(tab.pending()).toEqual(['for none', 'for b', 'new for a']);
  });

  it('keeps both writes if it throws', async () => {
    const tab = origin.open({ outbox: { supersedes: jasmine.createSpy().and.throwError('Bug') } });
    for (const body of 'ab') await tab.write(body);
    expect([tab.pending(), tab.errors().length]).toEqual([['a', 'b'], 1]);
  });
});
